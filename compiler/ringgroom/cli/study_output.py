"""How a study shows its progress and its results."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING

import typer

from ringgroom.cli.output import say, show, show_json

if TYPE_CHECKING:
    from ringgroom import Study
    from ringgroom.studies.schedule import OnProgress

_QUIET_SECONDS = 5.0  # in a log, between two lines of progress
_INTERRUPTED = 130  # the shell's code for Ctrl-C


def run_study(
    work: Callable[["OnProgress"], "Study"],
    as_text: Callable[["Study"], str],
    *,
    as_json: bool,
    resumable: bool = True,
) -> None:
    """Run a study, print it even if it contradicts itself, and end with its exit code."""
    from ringgroom.studies.kept_plans import report_command
    from ringgroom.studies.results import ContradictionError

    log = logging.getLogger("ringgroom")
    level = log.level

    def progress(done: int, total: int) -> None:
        # By now the input is read and described. Until the last, every run would have its say.
        log.setLevel(logging.WARNING if done < total else level)
        draw(done, total)

    contradiction = None
    try:
        with _progress_bar() as draw:
            study = work(progress)
    except ContradictionError as error:
        study, contradiction = error.study, error
    if as_json:
        show_json(study.to_json())
    else:
        show(as_text(study))
    say(f"In {study.files[0].parent}: {', '.join(path.name for path in study.files)}")
    if plan := next((row.plan for row in study.rows if row.plan), None):
        say(f"Any plan opens as a report, as in: {report_command(plan, study.files[0].parent)}")
    if contradiction:
        raise contradiction
    failed = [row.status == "failed" for row in study.rows]
    if resumable and (study.interrupted or any(failed)):
        say("The same command again runs what is missing or failed.")
    if study.interrupted:
        raise typer.Exit(_INTERRUPTED)
    # That one solver fails is a comparison's result, but a hole in a sweep.
    raise typer.Exit(int(any(failed) if resumable else all(failed)))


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
