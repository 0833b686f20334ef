"""The lightpaths and the routes as CSV files that a spreadsheet opens as they are."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from ringgroom.problem.plan import Plan
from ringgroom.reports.usage import arcs, routes_with_stops

# Where a formula could begin. Excel splits at semicolons in much of Europe, whatever the quotes.
# Apostrophes that are there already get one more, so that no two names become the same.
_FORMULA = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[\s'"]*[-=+@－＝＋＠])""")
_THEN = " > "  # "3 12" or "3-12" could be read as a number or a date


def lightpaths_csv(plan: Plan) -> bytes:
    names = {name: inert(name) for name in plan.instance.nodes}
    return csv_file(
        ("id", "source", "target", "direction", "wavelength", "load", "spans"),
        (
            (p.id, names[p.source], names[p.target], p.direction, p.wavelength, p.load, length)
            for p, _, length in arcs(plan)
        ),
    )


def routes_csv(plan: Plan) -> bytes:
    names = {name: inert(name) for name in plan.instance.nodes}
    return csv_file(
        ("source", "target", "units", "lightpaths", "switched_at"),
        (
            (
                names[route.source],
                names[route.target],
                route.units,
                _THEN.join(map(str, route.lightpaths)),
                _THEN.join(names[stop] for stop in stops),
            )
            for route, stops in routes_with_stops(plan)
        ),
    )


def inert(name: str) -> str:
    """The name, such that no spreadsheet takes it for a formula."""
    return _FORMULA.sub("'", name)


def csv_file(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a local code page
