"""The check of each rule. A rule that has none fails every plan, so none can be forgotten."""

from collections.abc import Callable, Iterator

from ringgroom.problem.plan import Plan
from ringgroom.problem.rules import rules_of

CHECKS: dict[str, Callable[[Plan], Iterator[str]]] = {}  # by a rule's name


def rules(plan: Plan) -> Iterator[str]:
    for rule in rules_of(plan.instance):
        yield from CHECKS[rule](plan) if rule in CHECKS else [f"{rule}: this rule has no check"]
