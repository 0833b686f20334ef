"""A study as tables: CSV with every field, and cells for the terminal and the page."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, fields
from typing import Any, NamedTuple

from ringgroom._base.documents import Document
from ringgroom.reports.spreadsheets import csv_file, inert
from ringgroom.reports.typography import counted, number, percent, printable
from ringgroom.studies.results import StudyRow
from ringgroom.studies.standings import Standing

NONE = "-"
AXES = {
    "nodes": "N",
    "tmax": "Tmax",
    "wavelengths": "W",
    "capacity": "C",
    "alpha": "alpha",
    "growth": "growth",
    "seed": "seed",
    "formulation": "formulation",
}


class Column(NamedTuple):
    heading: str
    cells: list[str]
    numeric: bool = True


def rows_csv(rows: Iterable[StudyRow]) -> bytes:
    return csv_file(
        [field.name for field in fields(StudyRow)],
        ([inert(v) if isinstance(v, str) else v for v in astuple(row)] for row in rows),
    )


def footnotes(rows: Sequence[StudyRow]) -> dict[str, str]:
    """Each distinct note, and its mark."""
    notes = dict.fromkeys(printable(row.note) for row in rows if row.note)
    return {note: f"[{k}]" for k, note in enumerate(notes, 1)}


def comparison_table(rows: Sequence[StudyRow]) -> list[Column]:
    return _filled(
        *(_column(rows, name, printable) for name in ("instance", "formulation", "solver")),
        *(_column(rows, name, number) for name in ("rows", "columns", "nonzeros")),
        _column(rows, "compile_seconds", _seconds, "compile"),
        *_results(rows),
        _marks(rows),
    )


def sweep_table(rows: Sequence[StudyRow]) -> list[Column]:
    varied = [name for name in AXES if len({getattr(row, name) for row in rows}) > 1]
    return _filled(
        *(_column(rows, name, str, AXES[name]) for name in varied),
        *_results(rows),
        _column(rows, "lightpath_count", number, "lightpaths"),
        _column(rows, "switched_traffic", number, "switched"),
        _marks(rows),
    )


def standings_table(standings: Sequence[Standing]) -> list[Column]:
    ratios = [
        f"{each.ratio_to_leader:,.2f} on {each.shared_with_leader}"
        if each.ratio_to_leader
        else NONE
        for each in standings
    ]
    return _filled(
        _column(standings, "method", printable),
        Column("solved", [f"{each.solved} of {each.runs}" for each in standings]),
        _column(standings, "time_outs", number, "time-outs"),
        Column("other", [number(each.runs - each.solved - each.time_outs) for each in standings]),
        _column(standings, "common", number),
        *(
            _column(standings, f"{phase}_mean", _seconds, f"mean {phase}")
            for phase in ("compile", "start", "solve")
        ),
        Column("ratio to leader", ratios),
    )


def tally(rows: Sequence[StudyRow]) -> str:
    counts = Counter(row.status for row in rows).most_common()
    return f"{counted(len(rows), 'run')}: {', '.join(f'{n:,} {status}' for status, n in counts)}"


def conditions(settings: Document) -> str:
    limit, gap = settings["time_limit"], settings["gap"]
    return ", ".join(
        [
            f"{settings['model_format'].upper()} files",
            "with a start" if settings["start"] else "no start",
            counted(settings["threads"], "thread"),
            f"gap {percent(gap)}",
            f"limit {limit:g} s" if limit else "no time limit",
        ]
    )


def _results(rows: Sequence[StudyRow]) -> list[Column]:
    def solve_time(row: StudyRow) -> str:
        if row.status == "time-out":
            return row.status
        return _seconds(row.solve_seconds) if row.solved and row.solve_seconds is not None else NONE

    return [
        _column(rows, "start_seconds", _seconds, "start"),
        Column("solve", [solve_time(row) for row in rows]),
        _column(rows, "status", printable),
        _column(rows, "objective", number),
        _column(rows, "bound", number),
        _column(rows, "gap", percent),
    ]


def _marks(rows: Sequence[StudyRow]) -> Column:
    marks = footnotes(rows)
    return Column("note", [marks.get(printable(row.note), "") for row in rows], False)


def _column(
    records: Sequence[object], name: str, text: Callable[[Any], str], heading: str | None = None
) -> Column:
    values = [getattr(record, name) for record in records]
    cells = [NONE if value is None else text(value) for value in values]
    return Column(heading or name, cells, not any(isinstance(value, str) for value in values))


def _filled(*columns: Column) -> list[Column]:
    return [column for column in columns if set(column.cells) - {NONE, ""}]


def _seconds(seconds: float) -> str:
    return "<0.01 s" if seconds < 0.005 else f"{seconds:,.2f} s"
