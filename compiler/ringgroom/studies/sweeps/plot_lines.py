"""From a sweep's rows to the lines of a plot. A mean is of every run made, or is not given."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any

from ringgroom.problem.fields import RULE_AXES
from ringgroom.search.settings import DEFAULT_METHOD
from ringgroom.studies.result_tables import heading
from ringgroom.studies.results import StudyRow
from ringgroom.studies.rule_cases import with_in_words, without_in_words
from ringgroom.studies.sweeps.grid import GridPoint, GridRows

Line = dict[float, list[StudyRow]]  # at each value along the axis, the runs that were made

NUMERIC_AXES = [
    name for name in GridPoint._fields if name not in ("seed", "formulation", "without")
]
_MOST_LINES = 6
_RULE_MARKS = {
    "duplex": "duplex",
    "one-way": "one-way",
    "protected": r"\S+ units? protected",
    "hubs": "(no )?hubs.*",
    "on an earlier plan": r"\S+ lightpaths? and .* kept",
}
_NOTHING = "growth = 1"  # the label of a point that has nothing else to tell


def values_along(axis: str, points: Iterable[GridPoint]) -> list[Any]:
    """In rising order. "Enough" wavelengths are no number, and have no place on their axis."""
    return sorted({getattr(point, axis) for point in points} - {None})


def lines_along(
    axis: str, rows: GridRows, overstated: Container[float] = (), *, costs: bool = True
) -> tuple[dict[str, Line], str]:
    """A line for each combination of the other axes, and in words what the lines share.

    While there would be too many lines to tell apart, one more axis is held at its middle value.
    `overstated` are the growth factors that scaled whole units.
    """
    points = [point for point in rows if getattr(point, axis) is not None]
    others = [name for name in ("formulation", "without", *NUMERIC_AXES) if name != axis]
    for name in reversed(others[1:]):
        if len({_label(point, others) for point in points}) > _MOST_LINES:
            known = values_along(name, points) or [None]
            # A case without the rule has no value of it, and stays for comparison.
            held = [known[len(known) // 2], *([None] if name in RULE_AXES else [])]
            points = [point for point in points if getattr(point, name) in held]
    varied = [name for name in others if len({getattr(point, name) for point in points}) > 1]
    with_all = with_in_words(max((point.without for point in points), key=len))
    lines: dict[str, Line] = defaultdict(lambda: defaultdict(list))
    for point in sorted(points, key=lambda point: getattr(point, axis)):
        label = _label(point, varied or ["formulation"])
        if "without" in varied and not point.without:
            label = with_all if label == _NOTHING else f"{label}, {with_all}"
        made = lines[label][getattr(point, axis)]
        made += [rows[point]] if rows[point].status != "not run" else []
    shared = [name for name in others if name not in (varied or ["formulation"])]
    grown = "grown from whole units" if any(p.growth in overstated for p in points) else ""
    words = [
        _label(points[0], shared),
        _shared_rules([rows[point] for point in points]),
        _seeds(lines, costs),
        grown,
    ]
    return lines, "; ".join(filter(None, words))


def mean_time(runs: Sequence[StudyRow]) -> float | None:
    """None unless every run was solved: leaving out the time-outs would flatter the rest."""
    return mean_of("solve_seconds", runs) if all(run.solved for run in runs) else None


def mean_of(field: str, runs: Sequence[StudyRow]) -> float | None:
    values = [getattr(run, field) for run in runs]
    return fmean(values) if values and None not in values else None


def why_missing(runs: Sequence[StudyRow], field: str) -> str:
    """Why a point has no time, or no plan, in a word or two."""
    if field == "solve_seconds":
        reasons = [run.status for run in runs if not run.solved]
    else:
        reasons = [run.status for run in runs if run.objective is None]
    return "time-out" if "time-out" in reasons else next(iter(reasons), "not run")


def _label(point: GridPoint, names: Iterable[str]) -> str:
    words = []
    for name in names:
        value = getattr(point, name)
        if name == "formulation":
            words.append("default method" if value == DEFAULT_METHOD else value)
        elif name == "without":
            words += [without_in_words(value)] if value else []
        elif value is not None and (name, value) != ("growth", 1):
            words.append(f"{heading(name)} = {value:.10g}")
        elif name == "wavelengths":
            words.append("W enough")
    return ", ".join(words) or _NOTHING


def _shared_rules(runs: Sequence[StudyRow]) -> str:
    """Those that every run has, and that no axis tells. The figures are left to the table."""
    made = [run.rules.split("; ") for run in runs if run.status not in ("not run", "failed")]
    return ", ".join(
        name
        for name, pattern in _RULE_MARKS.items()
        if made and all(any(re.fullmatch(pattern, rule) for rule in rules) for rules in made)
    )


def _seeds(lines: Mapping[str, Line], costs: bool) -> str:
    """How many runs are behind the means that are drawn."""
    counts = {
        len(runs)
        for line in lines.values()
        for runs in line.values()
        if mean_time(runs) is not None or (costs and mean_of("objective", runs) is not None)
    }
    if max(counts, default=1) == 1:
        return "one run of each case"
    return f"means of {' to '.join(map(str, sorted({min(counts), max(counts)})))} seeds"
