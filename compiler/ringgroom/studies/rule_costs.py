"""What a rule costs: each row against the same case without the rule."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ringgroom.reports.typography import number
from ringgroom.studies.result_tables import NONE
from ringgroom.studies.results import StudyRow

_LABEL = re.compile(r" \[(?:reach|transceiver|switching|without)[^][]*]$")
_CASE = ("capacity", "alpha", "transceiver_price", "switching_price", "growth", "method")


def rule_costs(rows: Sequence[StudyRow]) -> list[str]:
    """A cell for each row. If either plan is unproved, it is the range that the bounds leave."""
    fewest = max((row.without for row in rows), key=len, default="")
    plain = defaultdict(list)
    for row in rows:
        if fewest and row.without == fewest:
            plain[_case(row)].append(row)
    return [NONE if row.without == fewest else _cost(row, plain[_case(row)]) for row in rows]


def _case(row: StudyRow) -> tuple[object, ...]:
    """A comparison adds the case to the name of its instance, in brackets."""
    name = _LABEL.sub("", row.instance)
    return name, *(getattr(row, field) for field in _CASE)


def _cost(row: StudyRow, others: list[StudyRow]) -> str:
    alike = [
        other
        for other in others
        if other.reach_km in (None, row.reach_km) and other.transceivers in (None, row.transceivers)
    ]
    if len(alike) > 1:  # else W is the same, or is enough for each
        alike = [other for other in alike if other.wavelengths == row.wavelengths]
    if not alike or row.objective is None or (base := alike[0].objective) is None:
        return NONE
    if row.status == alike[0].status == "optimal":
        extra = round(row.objective - base, 9)
        return number(extra) + (f" ({extra / base:+.0%})" if base else "")
    least, most = (row.bound or 0) - base, row.objective - (alike[0].bound or 0)
    return f"{number(round(least, 9))} to {number(round(most, 9))}"
