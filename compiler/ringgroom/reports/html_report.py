"""The report as one page that needs no other file."""

from itertools import islice
from pkgutil import get_data

from markupsafe import Markup

from ringgroom._base.templating import render
from ringgroom._base.version import VERSION
from ringgroom.problem.plan import Plan
from ringgroom.reports import summary, usage
from ringgroom.reports.baselines import opaque, transparent
from ringgroom.reports.cards import cards, comparison
from ringgroom.reports.course_chart import course_chart
from ringgroom.reports.grid_picture import grids
from ringgroom.reports.ring_picture import ring_picture
from ringgroom.reports.typography import isolated, number, printable

# Past any of these a browser would crawl, so lightpaths are not drawn and the lists are cut.
MOST_LIGHTPATHS, MOST_ROUTES, MOST_GRID_CELLS = 10_000, 20_000, 200_000
ROWS_WHEN_CUT = 1_000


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
        baselines = transparent(plan), opaque(instance)
        nodes, spans = usage.node_use(plan), usage.span_use(plan)
        details = {
            "cards": cards(plan, baselines, usage.busiest_fibre(spans)),
            "comparison": comparison(plan, baselines),
            "grids": grids(instance, arcs),
            "nodes": nodes,
            "node_totals": [sum(column) for column in list(zip(*nodes, strict=True))[1:]],
            "spans": spans,
            "lightpaths": plan.lightpaths[:most_rows],
            "routes": islice(usage.routes_with_stops(plan), most_rows),
            "cut_to": most_rows,
        }
    return render(
        "report/page.html.j2",
        plan=plan,
        name=printable(instance.name),
        names=names,
        place={name: k for k, name in enumerate(instance.nodes)},
        number=number,
        setting=summary.setting(instance),
        verdict=summary.verdict(plan),
        advice=summary.shortage(plan, isolated) + summary.next_steps(plan),
        notes=[printable(note) for note in plan.notes],
        provenance=summary.provenance(plan),
        ring=ring_picture(plan, arcs),
        course=course_chart(plan),
        details=details,
        version=VERSION,
        style=_raw("base.css", "report/report.css"),
        script=_raw("tables.js", "report/picking.js"),
    )


def _raw(*files: str) -> Markup:
    text = b"".join(get_data("ringgroom.templates", file) or b"" for file in files).decode()
    return Markup(text.replace("\r\n", "\n"))  # the same bytes from a checkout on Windows
