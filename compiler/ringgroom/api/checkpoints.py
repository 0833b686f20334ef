"""Saves a result so that no later failure, and no kill, can lose its plan."""

import logging
from collections.abc import Callable
from dataclasses import replace
from time import monotonic

from ringgroom._base.documents import format_document
from ringgroom._base.errors import RinggroomError
from ringgroom._base.files import write_chunks
from ringgroom.problem.plan import Plan
from ringgroom.reports import report_files
from ringgroom.runs import NewFiles, RunFolder
from ringgroom.runs.file_names import PLAN

_EVERY = 3.0  # seconds between checkpoints
_UNFINISHED = "The solve had not ended; this is the best that was found until then."
_log = logging.getLogger("ringgroom")


def save_result(
    folder: RunFolder, plan: Plan, companions: Callable[[NewFiles], object] = lambda _: None
) -> None:
    """A verified plan first, and then its reports and whatever `companions` adds."""
    saved, text = False, format_document(plan.to_json())
    try:
        with folder.update() as update:
            update.set_plan(plan, text)
        saved = True
        with folder.update() as update:
            update.set_plan(plan, text)  # again, in case another command has come between
            for name, content in report_files(plan).items():
                write_chunks(update.file(name), [content])
            companions(update)
    except RinggroomError as error:
        where = f"\nThe plan itself is saved, as {folder.path / PLAN}." if saved else ""
        raise error.carrying(plan, where) from None


class Checkpoints:
    """Keeps a running solve's best plan in its folder."""

    def __init__(self, folder: RunFolder, best: Callable[[], Plan | None]) -> None:
        self._folder, self._best, self._due = folder, best, monotonic() + _EVERY
        self._saved: object = None
        self._warned = False

    def offer(self, state: object) -> None:
        """Save the best plan if it is time to, and `state` says that it has changed."""
        if state != self._saved and monotonic() >= self._due:
            self.save()
            self._saved, self._due = state, monotonic() + _EVERY

    def save(self) -> None:
        plan = self._best()
        if plan is None or plan.objective is None or not self._folder.would_gain(plan):
            return
        try:
            with self._folder.update() as update:
                update.set_plan(replace(plan, stopped="checkpoint", notes=(_UNFINISHED,)))
        except RinggroomError as error:  # the solve goes on, and the disk may have room later
            if not self._warned:
                _log.warning("The best plan so far is not saved: %s", error)
            self._warned = True
