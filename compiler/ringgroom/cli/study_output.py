"""How a study shows its progress and its results."""

import logging
import sys
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING

import typer

from ringgroom.cli.output import say, show, show_json

if TYPE_CHECKING:
    from ringgroom import Study
    from ringgroom.studies.campaign import OnProgress
    from ringgroom.studies.result_tables import Column

_MOST_ROWS, _MOST_NOTES = 60, 10  # of a sweep, in the terminal
_QUIET_SECONDS = 5.0  # in a log, between two lines of progress
_INTERRUPTED = 130  # the shell's code for Ctrl-C


def run_study(
    work: Callable[["OnProgress"], "Study"],
    print_study: Callable[["Study"], None],
    *,
    as_json: bool,
    resumable: bool = True,
) -> None:
    """Run a study, print it even if it contradicts itself, and end with its exit code."""
    from ringgroom.studies.results import ContradictionError

    logging.getLogger("ringgroom").setLevel(logging.WARNING)  # or every run would have its say
    contradiction = None
    try:
        with _progress_bar() as progress:
            study = work(progress)
    except ContradictionError as error:
        study, contradiction = error.study, error
    if as_json:
        show_json(study.to_json())
    else:
        print_study(study)
    say(f"In {study.files[0].parent}: {', '.join(path.name for path in study.files)}")
    if contradiction:
        raise contradiction
    failed = [row.status == "failed" for row in study.rows]
    if resumable and (study.interrupted or any(failed)):
        say("The same command again runs what is missing or failed.")
    if study.interrupted:
        raise typer.Exit(_INTERRUPTED)
    # That one solver fails is a comparison's result, but a hole in a sweep.
    raise typer.Exit(int(any(failed) if resumable else all(failed)))


def show_comparison(study: "Study") -> None:
    from ringgroom.studies import result_tables, standings

    _show_columns(result_tables.comparison_table(study.rows))
    _show_footnotes(study)
    show("")
    _show_columns(result_tables.standings_table(standings.standings(study.rows)))
    show(textwrap.fill(standings.METHOD, 80))
    show(f"\n{result_tables.tally(study.rows)} ({result_tables.conditions(study.settings)}).")


def show_sweep(study: "Study") -> None:
    from ringgroom.studies import result_tables

    if len(study.rows) <= _MOST_ROWS:
        _show_columns(result_tables.sweep_table(study.rows))
        _show_footnotes(study)
    else:
        troubles = Counter(row.note for row in study.rows if row.status in ("failed", "too large"))
        for note, count in troubles.most_common(_MOST_NOTES):
            show(f"In {count:,} of the runs: {note}")
    show(f"{result_tables.tally(study.rows)}.")


def _show_footnotes(study: "Study") -> None:
    from ringgroom.studies.result_tables import footnotes

    for note, mark in footnotes(study.rows).items():
        show(f"{mark} {note}")


def _show_columns(columns: Sequence["Column"]) -> None:
    from ringgroom.reports.typography import width

    padded = []
    for heading, cells, numeric in columns:
        room = max(map(width, [heading, *cells]))
        gaps = [(cell, " " * (room - width(cell))) for cell in [heading, *cells]]
        padded.append([gap + cell if numeric else cell + gap for cell, gap in gaps])
    show("\n".join("  ".join(line).rstrip() for line in zip(*padded, strict=True)))


@contextmanager
def _progress_bar() -> Iterator["OnProgress"]:
    """A bar in a terminal; elsewhere a line now and then."""
    if not sys.stderr.isatty():
        last = monotonic()

        def line(done: int, total: int) -> None:
            nonlocal last
            if monotonic() - last >= _QUIET_SECONDS:
                last = monotonic()
                say(f"{done:,} of {total:,} runs")

        yield line
        return

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = BarColumn(), MofNCompleteColumn(), "runs", TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
