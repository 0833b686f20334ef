"""The lightpaths and the routes as CSV files that a spreadsheet opens as they are."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from ringgroom.problem.plan import Plan
from ringgroom.reports.listing import arcs
from ringgroom.reports.rule_columns import Column, lightpath_columns, route_columns, route_rows

# Where a formula could begin. Excel splits at semicolons in much of Europe, whatever the quotes.
# Apostrophes that are there already get one more, so that no two names become the same.
_FORMULA = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[\s'"]*[-=+@－＝＋＠])""")


def lightpaths_csv(plan: Plan) -> bytes:
    names = {name: inert(name) for name in plan.instance.nodes}
    more = lightpath_columns(plan.instance)
    if plan.instance.duplex:
        more.insert(0, Column("twin", "Twin", lambda arc: arc.twin))
    header = "id", "source", "target", "direction", "wavelength", "load", "spans"
    rows = []
    for arc in arcs(plan):
        p, cells = arc.path, [column.cell(arc) for column in more] if more else ()
        ends = names[p.source], names[p.target]
        rows.append((p.id, *ends, p.direction, p.wavelength, p.load, arc.length, *cells))
    return csv_file([*header, *(column.key for column in more)], rows)


def routes_csv(plan: Plan) -> bytes:
    names = {name: inert(name) for name in plan.instance.nodes}
    header = "source", "target", "units", "lightpaths", "switched_at"
    more = [column.key for column in route_columns(plan.instance)]
    return csv_file([*header, *more], route_rows(plan, names))


def inert(name: str) -> str:
    """The name, such that no spreadsheet takes it for a formula."""
    return _FORMULA.sub("'", name)


def csv_file(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a local code page
