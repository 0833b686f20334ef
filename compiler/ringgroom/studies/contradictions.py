"""Runs of one instance must agree: no proof may rule out a plan that another run has verified."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

from ringgroom.reports.typography import number
from ringgroom.studies.results import StudyRow

_NOISE = 1e-12  # rows hold floats


def contradictions(runs: Iterable[tuple[Hashable, StudyRow]]) -> tuple[str, ...]:
    """A sentence for each row that is wrong. Each comes with a key that tells its instance."""
    instances = defaultdict(list)
    for instance, row in runs:
        instances[instance].append(row)
    return tuple(
        f"{_described(row)}: {row.method} {fault}"
        for rows in instances.values()
        for row, fault in _faults(rows)
    )


def _faults(rows: Sequence[StudyRow]) -> Iterator[tuple[StudyRow, str]]:
    plans = [(row.objective, row.method) for row in rows if row.objective is not None]
    for row in rows:
        if row.status == "refuted":
            yield row, f"gave an answer that failed a check. {row.note}"
        elif plans:
            cost, finder = min(plans)
            but = f"but {finder} has a verified plan of cost {number(cost)}."
            if row.status == "infeasible":
                yield row, f"proved that there is no plan, {but}"
            elif row.bound is not None and row.bound > cost * (1 + _NOISE):
                what = "optimum" if row.status == "optimal" else "bound"
                yield row, f"proved the {what} {number(row.bound)}, {but}"


def _described(row: StudyRow) -> str:
    growth = "" if row.growth in (None, 1) else f", growth {row.growth}"
    alpha = "" if row.alpha is None else f", alpha {row.alpha}"
    rules = row.rules and f"; {row.rules}"
    return f"{row.instance} (W {row.wavelengths}, C {row.capacity}{alpha}{growth}{rules})"
