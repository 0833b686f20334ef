"""The page's headline figures, and the table that backs the two savings."""

from collections.abc import Sequence
from typing import NamedTuple

from ringgroom._base.wording import counted
from ringgroom.problem.plan import Plan
from ringgroom.reports.baselines import Baseline, LeftOut, saving
from ringgroom.reports.growth import growth
from ringgroom.reports.rule_wording import lightpaths
from ringgroom.reports.summary import cost_title, item_note, priced, priced_item
from ringgroom.reports.typography import number, percent


class Card(NamedTuple):
    title: str
    figure: str
    lines: list[str]
    caveat: str = ""


def cards(plan: Plan, baselines: Sequence[Baseline | LeftOut], busiest: int) -> list[Card]:
    instance, cost = plan.instance, plan.instance.cost
    terms = [
        f"{priced_item(instance).capitalize()} {priced(plan.lightpath_count, cost.lightpath)}",
        f"Switched {priced(plan.switched_traffic, cost.switching)}",
    ]
    if instance.duplex:
        terms.insert(1, f"({item_note(plan)})")
    terms = [term.replace(" x ", " × ") for term in terms]
    used = f"{plan.wavelengths_used:,} of {instance.wavelengths:,}"
    return [
        Card(cost_title(instance), number(plan.objective or 0), terms),
        *_growth(plan),
        _bound(plan),
        Card("Wavelengths used", used, [f"{busiest:,} on the busiest fibre"]),
        *(_saving(plan, each) for each in baselines if isinstance(each, Baseline)),
    ]


def comparison(
    plan: Plan, baselines: Sequence[Baseline | LeftOut]
) -> list[tuple[str, list[str], str]]:
    """Rows of a name, the lightpaths, switched units and cost, and whether it fits in W."""
    used, switched = plan.wavelengths_used, plan.switched_traffic or 0
    own = Baseline("this plan", len(plan.lightpaths), switched, plan.objective or 0, used, used)
    return [
        (
            way.name.capitalize(),
            [number(figure) for figure in (way.lightpaths, way.switched, way.cost)],
            _fit(way, plan.instance.wavelengths),
        )
        for way in (own, *baselines)
        if isinstance(way, Baseline)
    ]


def _growth(plan: Plan) -> list[Card]:
    if not (grown := growth(plan)):
        return []
    return [
        Card(
            title,
            number(part.cost),
            [lightpaths(plan.instance, part.lightpaths), counted(part.switched, "switched unit")],
        )
        for title, part in (("Of which existing", grown.existing), ("Of which added", grown.added))
    ]


def _bound(plan: Plan) -> Card:
    if plan.bound is None or plan.gap is None:
        return Card("Lower bound", "None", ["The gap is not known"])
    return Card("Lower bound", number(plan.bound), [f"Gap {percent(plan.gap)}"])


def _saving(plan: Plan, baseline: Baseline) -> Card:
    saved, cost = saving(plan, baseline), number(baseline.cost)
    size = percent(abs(saved) / baseline.cost) if baseline.cost else number(abs(saved))
    if saved > 0:
        figure, line = f"{size} less", f"Saves {number(saved)} of {cost}"
    elif saved < 0:
        figure, line = f"{size} more", f"Costs {number(-saved)} more than {cost}"
    else:
        figure, line = "No saving", f"Both cost {cost}"

    there, caveat = plan.instance.wavelengths, ""
    if baseline.enough > there:
        modal = "would" if baseline.least > there else "may"
        caveat = f"{baseline.name.capitalize()} {modal} not fit in {counted(there, 'wavelength')}"
    return Card(f"Against {baseline.name}", figure, [line], caveat)


def _fit(way: Baseline, there: int) -> str:
    if way.enough <= there:
        return "Yes"
    if way.least > there:
        return f"No: needs {'' if way.least == way.enough else 'at least '}{way.least:,}"
    return f"Not known: needs {way.least:,} to {way.enough:,}"
