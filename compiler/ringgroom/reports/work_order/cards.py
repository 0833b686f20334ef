"""The headline figures, and the table that backs the two savings."""

from collections.abc import Sequence
from typing import NamedTuple

from ringgroom._base.wording import counted
from ringgroom.problem.plan import Plan
from ringgroom.reports.baselines import Baseline, LeftOut, saving
from ringgroom.reports.basis import assumed
from ringgroom.reports.growth import growth
from ringgroom.reports.rule_wording import lightpaths
from ringgroom.reports.summary import cost_title, gap, item_note, priced, priced_item
from ringgroom.reports.typography import money, number, percent
from ringgroom.reports.usage import busiest_fibre


class Card(NamedTuple):
    title: str
    figure: str
    lines: list[str]
    caveat: str = ""


def cards(plan: Plan, baselines: Sequence[Baseline | LeftOut]) -> list[Card]:
    instance, cost = plan.instance, plan.instance.cost
    terms = [
        f"{priced_item(instance).capitalize()} {priced(plan.lightpath_count, cost.lightpath)}",
        f"Switched {priced(plan.switched_traffic, cost.switching)}",
    ]
    if instance.duplex:
        terms.insert(1, f"({item_note(plan)})")
    terms = [term.replace(" x ", " × ") for term in terms]
    used = f"{plan.wavelengths_used:,} of {instance.wavelengths:,}"
    busiest = f"{busiest_fibre(plan):,} on the busiest fibre"
    return [
        Card(
            cost_title(instance), _cost(plan, plan.objective or 0), terms, _assumed(plan, "alpha")
        ),
        *_growth(plan),
        _bound(plan),
        Card("Wavelengths used", used, [busiest], _assumed(plan, "wavelengths")),
        *(_saving(plan, each) for each in baselines if isinstance(each, Baseline)),
    ]


def comparison(
    plan: Plan, baselines: Sequence[Baseline | LeftOut]
) -> list[tuple[str, int, int, float, str]]:
    """Rows of a name, the lightpaths, switched units and cost, and whether it fits in W."""
    used, switched = plan.wavelengths_used, plan.switched_traffic or 0
    own = Baseline("this plan", len(plan.lightpaths), switched, plan.objective or 0, used, used)
    return [
        (
            way.name.capitalize(),
            way.lightpaths,
            way.switched,
            way.cost,
            _fit(way, plan.instance.wavelengths),
        )
        for way in (own, *baselines)
        if isinstance(way, Baseline)
    ]


def _cost(plan: Plan, value: float) -> str:
    return money(value) if plan.instance.prices else number(value)


def _assumed(plan: Plan, name: str) -> str:
    value = assumed(plan.instance).get(name)
    symbol = "W" if name == "wavelengths" else name
    return "" if value is None else f"{symbol} = {number(value)} is assumed"


def _growth(plan: Plan) -> list[Card]:
    if not (grown := growth(plan)):
        return []
    return [
        Card(
            title,
            _cost(plan, part.cost),
            [lightpaths(plan.instance, part.lightpaths), counted(part.switched, "switched unit")],
        )
        for title, part in (("Of which existing", grown.existing), ("Of which added", grown.added))
    ]


def _bound(plan: Plan) -> Card:
    if plan.bound is None or plan.gap is None:
        return Card("Lower bound", "None", ["The gap is not known"])
    return Card("Lower bound", _cost(plan, plan.bound), [gap(plan).capitalize()])


def _saving(plan: Plan, baseline: Baseline) -> Card:
    saved, cost = saving(plan, baseline), _cost(plan, baseline.cost)
    size = percent(abs(saved) / baseline.cost) if baseline.cost else number(abs(saved))
    if saved > 0:
        figure, line = f"{size} less", f"Saves {_cost(plan, saved)} of {cost}"
    elif saved < 0:
        figure, line = f"{size} more", f"Costs {_cost(plan, -saved)} more than {cost}"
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
