"""The report as one page that needs no other file."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pkgutil import get_data
from typing import NamedTuple

from markupsafe import Markup

from ringgroom._base.templating import render
from ringgroom._base.version import VERSION
from ringgroom.problem.plan import Plan
from ringgroom.reports import summary, usage
from ringgroom.reports.baselines import all_direct, opaque
from ringgroom.reports.cards import cards, comparison
from ringgroom.reports.grid_picture import grids
from ringgroom.reports.ring_picture import ring_picture
from ringgroom.reports.typography import isolated, printable

# Past any of these a browser would crawl, so lightpaths are not drawn and the lists are cut.
MOST_LIGHTPATHS, MOST_ROUTES, MOST_GRID_CELLS = 10_000, 20_000, 200_000
ROWS_WHEN_CUT = 1_000


class Tally(NamedTuple):
    """A table's row: one or two names, then whole numbers."""

    names: list[Markup]
    numbers: list[str]


def report_page(plan: Plan) -> str:
    instance = plan.instance
    whole = (
        len(plan.lightpaths) <= MOST_LIGHTPATHS
        and len(plan.routes) <= MOST_ROUTES
        and instance.n * plan.wavelengths_used <= MOST_GRID_CELLS
    )
    arcs = list(usage.arcs(plan)) if whole else []
    # Escaped once here, since a name appears in thousands of rows.
    names = {
        name: Markup('<bdi title="{0}">{0}</bdi>').format(printable(name))
        for name in instance.nodes
    }
    details = None
    if plan.objective is not None:
        most_rows = None if whole else ROWS_WHEN_CUT
        baselines = all_direct(plan), opaque(instance)
        nodes, spans = usage.node_use(plan), usage.span_use(plan)
        details = {
            "cards": cards(plan, baselines, usage.busiest_fibre(spans)),
            "comparison": comparison(plan, baselines),
            "grids": grids(instance, arcs),
            "nodes": [_tally([names[node.name]], node[1:]) for node in nodes],
            "node_total": _tally([Markup("Total")], map(sum, list(zip(*nodes, strict=True))[1:])),
            "spans": [_tally([names[span.start], names[span.end]], span[2:]) for span in spans],
            "lightpaths": islice(_lightpath_rows(plan, names), most_rows),
            "routes": islice(_route_rows(plan, names), most_rows),
            "cut_to": most_rows,
        }
    return render(
        "report/page.html.j2",
        plan=plan,
        name=printable(instance.name),
        setting=summary.setting(instance),
        verdict=summary.verdict(plan),
        advice=summary.shortage(plan, isolated) + summary.next_steps(plan),
        notes=[printable(note) for note in plan.notes],
        provenance=summary.provenance(plan),
        ring=ring_picture(plan, arcs),
        details=details,
        version=VERSION,
        style=_raw("base.css", "report/report.css"),
        script=_raw("tables.js", "report/picking.js"),
    )


def _raw(*files: str) -> Markup:
    text = b"".join(get_data("ringgroom.templates", file) or b"" for file in files).decode()
    return Markup(text.replace("\r\n", "\n"))  # the same bytes from a checkout on Windows


def _tally(names: list[Markup], numbers: Iterable[int]) -> Tally:
    return Tally(names, [f"{each:,}" for each in numbers])


def _lightpath_rows(plan: Plan, names: dict[str, Markup]) -> Iterator[tuple[object, ...]]:
    place = {name: k for k, name in enumerate(names)}
    for p in plan.lightpaths:
        ends = f"{place[p.source]} {place[p.target]}"
        yield p.id, ends, names[p.source], names[p.target], p.direction, p.wavelength, p.load


def _route_rows(plan: Plan, names: dict[str, Markup]) -> Iterator[tuple[object, ...]]:
    place = {name: k for k, name in enumerate(names)}
    for route, stops in usage.routes_with_stops(plan):
        yield (
            f"{place[route.source]} {place[route.target]}",
            names[route.source],
            names[route.target],
            route.units,
            " › ".join(map(str, route.lightpaths)),
            Markup(" › ").join(names[stop] for stop in stops) if stops else "",
        )
