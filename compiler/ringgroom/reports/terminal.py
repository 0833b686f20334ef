"""A plan as plain text. Apart from names, it is ASCII."""

from collections.abc import Iterator
from functools import partial

from ringgroom._base.templating import render
from ringgroom._base.text_table import text_table
from ringgroom.problem.plan import Plan
from ringgroom.reports import summary, usage
from ringgroom.reports.typography import number, percent, printable

_TEXT_COLUMNS = ("From", "To", "Direction", "Between", "And", "Lightpaths", "Switched at")
_aligned = partial(text_table, left=_TEXT_COLUMNS, ruled=True)


def terminal_report(plan: Plan, *, full: bool) -> str:
    """The summary of a verified plan; with `full`, also its lightpaths, fibres and routes."""
    return render(
        "report/terminal.txt.j2",
        name=printable(plan.instance.name),
        setting=summary.setting(plan.instance),
        results=_results(plan),
        shortage=summary.shortage(plan, printable),
        provenance=summary.provenance(plan),
        notes=[printable(note) for note in plan.notes],
        tables=_tables(plan) if full and plan.lightpaths else {},
    )


def _results(plan: Plan) -> Iterator[tuple[str, str]]:
    yield "Status", f"{plan.status} ({summary.verdict(plan)})"
    if plan.objective is None:
        if plan.bound is not None:
            yield "Bound", number(plan.bound)
        return
    yield "Objective", number(plan.objective)
    cost = plan.instance.cost
    lightpaths = summary.priced(plan.lightpath_count, cost.lightpath)
    switched = summary.priced(plan.switched_traffic, cost.switching)
    yield "  lightpaths", f"{lightpaths} (the virtual topology)"
    yield "  switched", f"{switched} (units switched electronically, OEO)"
    if plan.bound is None or plan.gap is None:
        yield "Bound", "none known"
    else:
        yield "Bound", f"{number(plan.bound)} (gap {percent(plan.gap)})"
    used, busiest = plan.wavelengths_used, usage.busiest_fibre(usage.span_use(plan))
    there = plan.instance.wavelengths
    yield "Wavelengths", f"{used:,} of {there:,} used; {busiest:,} on the busiest fibre"


def _tables(plan: Plan) -> dict[str, str]:
    names = {name: printable(name) for name in plan.instance.nodes}
    lightpaths = (
        (p.id, names[p.source], names[p.target], p.direction, p.wavelength, p.load)
        for p in plan.lightpaths
    )
    fibres = ((names[span.start], names[span.end], *span[2:]) for span in usage.span_use(plan))
    routes = usage.route_rows(plan, names)
    return {
        "Lightpaths": _aligned(("Id", "From", "To", "Direction", "Wavelength", "Load"), lightpaths),
        "Wavelength use per fibre": _aligned(
            ("Between", "And", "Wavelengths cw", "Units cw", "Wavelengths ccw", "Units ccw"), fibres
        ),
        "Routes": _aligned(("From", "To", "Units", "Lightpaths", "Switched at"), routes),
    }
