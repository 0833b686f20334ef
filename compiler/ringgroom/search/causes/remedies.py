"""Changes that give an infeasible instance a plan, and the sentences that tell of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ringgroom.problem.plan import Cause, Plan, Shortage
from ringgroom.problem.rules import rules_of
from ringgroom.search.obstacles import Obstacle

_NONE_FOUND = "No change that allows a plan was found before the search ended (--time-limit)."
# By a rule's name: what is known of it when the only evidence is that to loosen it helps.
_BINDS = {
    "wavelengths": "The wavelengths are too few for a plan that keeps to the rules.",
    "reach_km": "The reach is too short for a plan that keeps to the other rules.",
    "transceivers": "The transceivers are too few for a plan that keeps to the other rules.",
    "hubs": "The hubs are too few for a plan that keeps to the other rules.",
    "existing": "What is kept of the earlier plan leaves no room for the rest of the traffic.",
}
_ALL_BIND = "No plan keeps to all the rules at once."


class Change(NamedTuple):
    """To one rule. It is `graded` if it has a size, and is not merely made or not made."""

    rule: str
    words: str
    options: tuple[str, ...]
    graded: bool


class Remedy(NamedTuple):
    """Changes that together allow a plan, by raising so many `figures`.

    It is `tight` if it is proved that none of them can be lower while the others stay, and the
    `least` if no change to these rules can do with less of any. A change to W alone has
    `wavelengths`: as many as are proved to be needed, and as many as are enough.
    """

    changes: tuple[Change, ...]
    figures: int
    tight: bool
    least: bool
    wavelengths: tuple[int, int] | None


def explained(plan: Plan, found: Sequence[Obstacle], remedies: Sequence[Remedy]) -> Plan:
    """The infeasible plan with a cause for each remedy. The first also says what binds."""
    binding = [obstacle.rule for obstacle in found]
    causes = sorted(map(_cause, remedies), key=lambda c: (not c.options, c.rule not in binding))
    first = causes[0] if causes else Cause([*binding, *rules_of(plan.instance)][0], _NONE_FOUND)
    is_single = any(len(each.changes) == 1 and _cause(each) == first for each in remedies)
    why = " ".join(obstacle.text for obstacle in found)
    why = why or (_BINDS.get(first.rule, _ALL_BIND) if is_single else _ALL_BIND)
    shortage = None
    for needed, enough in filter(None, (each.wavelengths for each in remedies)):
        if needed == enough:
            shortage = Shortage(enough, next((each.cut for each in found if each.cut), None))
    told = replace(first, text=f"{why} {first.text}"), *causes[1:]
    return replace(plan, causes=told, shortage=shortage)


def _cause(remedy: Remedy) -> Cause:
    words = [change.words for change in remedy.changes]
    what = words[0] if len(words) == 1 else f"these changes together: {'; '.join(words)}"
    options = [change.options for change in remedy.changes]
    flags = tuple(word for each in options for word in each) if all(options) else ()
    text = " ".join(filter(None, [f"A plan exists with {what}.", _how_near(remedy)]))
    return Cause(remedy.changes[0].rule, text, flags)


def _how_near(remedy: Remedy) -> str:
    if remedy.figures == 1 and not remedy.changes[0].graded:
        return ""
    if remedy.least or (remedy.wavelengths and len(set(remedy.wavelengths)) == 1):
        return "That is the least that will do."
    if remedy.tight:
        return "That is enough, and no part of it can be spared."
    if remedy.wavelengths:
        return f"That is enough, and at least {remedy.wavelengths[0]:,} are needed."
    return "That is enough, but less may do."
