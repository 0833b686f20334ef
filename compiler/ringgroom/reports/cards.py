"""The page's headline figures, and the table that backs the two savings."""

from collections.abc import Sequence
from typing import NamedTuple

from ringgroom._base.wording import counted
from ringgroom.problem.plan import Plan
from ringgroom.reports.baselines import Baseline, saving
from ringgroom.reports.summary import priced
from ringgroom.reports.typography import number, percent


class Card(NamedTuple):
    title: str
    figure: str
    lines: list[str]
    caveat: str = ""


def cards(plan: Plan, baselines: Sequence[Baseline], busiest: int) -> list[Card]:
    cost = plan.instance.cost
    terms = [
        f"Lightpaths {priced(plan.lightpath_count, cost.lightpath)}",
        f"Switched {priced(plan.switched_traffic, cost.switching)}",
    ]
    used = f"{plan.wavelengths_used:,} of {plan.instance.wavelengths:,}"
    return [
        Card("Objective", number(plan.objective or 0), [t.replace(" x ", " × ") for t in terms]),
        _bound(plan),
        Card("Wavelengths used", used, [f"{busiest:,} on the busiest fibre"]),
        *(_saving(plan, baseline) for baseline in baselines),
    ]


def comparison(plan: Plan, baselines: Sequence[Baseline]) -> list[tuple[str, list[str], str]]:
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
