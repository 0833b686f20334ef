"""The report as one page that needs no other file."""

from pkgutil import get_data

from markupsafe import Markup

from ringgroom._base.templating import render
from ringgroom._base.version import VERSION
from ringgroom.problem.plan import Plan
from ringgroom.reports import summary, usage
from ringgroom.reports.baselines import LeftOut, opaque, transparent
from ringgroom.reports.cards import cards, comparison
from ringgroom.reports.course_chart import course_chart
from ringgroom.reports.grid_picture import grids
from ringgroom.reports.listing import arcs, circuits, once
from ringgroom.reports.ring_picture import ring_picture
from ringgroom.reports.ring_tables import (
    TEXT_COLUMNS,
    failures,
    fibre_table,
    site_tables,
    site_totals,
)
from ringgroom.reports.rule_columns import lightpath_columns, route_columns
from ringgroom.reports.rule_wording import legend, rule_phrases
from ringgroom.reports.typography import isolated, number, percent, printable

# Past any of these a browser would crawl, so lightpaths are not drawn and the lists are cut.
MOST_LIGHTPATHS, MOST_ROUTES, MOST_GRID_CELLS = 10_000, 20_000, 200_000
ROWS_WHEN_CUT = 1_000


def report_page(plan: Plan) -> str:
    instance = plan.instance
    lightpaths, routes = list(arcs(plan)), circuits(plan)
    whole = (
        len(lightpaths) <= MOST_LIGHTPATHS
        and len(routes) <= MOST_ROUTES
        and instance.n * plan.wavelengths_used <= MOST_GRID_CELLS
    )
    drawn = lightpaths if whole else []
    # Escaped once here, since a name appears in thousands of rows.
    names = {
        name: Markup('<bdi title="{0}">{0}</bdi>').format(printable(name))
        for name in instance.nodes
    }
    details = None
    if plan.objective is not None:
        most_rows = None if whole else ROWS_WHEN_CUT
        baselines = transparent(plan), opaque(instance)
        sites, failed = site_tables(plan, names), failures(plan)
        traffic = once(instance, instance.total_demand) or 1
        details = {
            "cards": cards(plan, baselines, usage.busiest_fibre(usage.span_use(plan))),
            "facts": summary.network_facts(plan, failed, isolated),
            "comparison": comparison(plan, baselines),
            "left_out": [each for each in baselines if isinstance(each, LeftOut)],
            "item": summary.priced_item(instance),
            "grids": grids(instance, drawn),
            "sites": sites,
            "site_totals": {title: site_totals(table) for title, table in sites.items()},
            "fibres": fibre_table(plan, names),
            "text_columns": TEXT_COLUMNS,
            "failures": [(each, percent(each.lost / traffic)) for each in failed],
            "legend": legend(instance),
            "lightpaths": lightpaths,
            "lightpath_columns": lightpath_columns(instance),
            "routes": routes,
            "route_columns": route_columns(instance),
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
        instance=instance,
        rules=rule_phrases(instance, isolated),
        causes=summary.causes(plan),
        verdict=summary.verdict(plan),
        advice=summary.shortage(plan, isolated) + summary.next_steps(plan),
        notes=[printable(note) for note in plan.notes],
        provenance=summary.provenance(plan),
        ring=ring_picture(plan, drawn),
        course=course_chart(plan),
        details=details,
        version=VERSION,
        style=_raw("base.css", "report/report.css"),
        script=_raw("tables.js", "report/picking.js"),
    )


def _raw(*files: str) -> Markup:
    text = b"".join(get_data("ringgroom.templates", file) or b"" for file in files).decode()
    return Markup(text.replace("\r\n", "\n"))  # the same bytes from a checkout on Windows
