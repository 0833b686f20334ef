"""Runs whichever points a folder does not hold yet, as far as a budget allows."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from importlib.util import find_spec
from math import inf
from pathlib import Path
from time import monotonic

from ringgroom._base.documents import Document
from ringgroom._base.errors import InputError
from ringgroom._base.files import write_chunks, writing_to
from ringgroom._base.values import whole_number
from ringgroom._base.wording import counted
from ringgroom.studies.agreement import contradictions
from ringgroom.studies.choices import chosen_solvers
from ringgroom.studies.grid import GridPoint, Traffic
from ringgroom.studies.journal import NAME, Journal, open_journal
from ringgroom.studies.pools import Pool, local_pool
from ringgroom.studies.result_tables import rows_csv
from ringgroom.studies.results import ContradictionError, Study, StudyRow
from ringgroom.studies.trial import Conditions, Trial, failed

Rows = Mapping[GridPoint, StudyRow]
OnProgress = Callable[[int, int], None]  # the runs that are dealt with, and all the runs

_RETRIED = ("failed", "too large")
_MAX_JOBS = 1024
_log = logging.getLogger("ringgroom")


@dataclass(frozen=True)
class Campaign:
    """`points` are run in order. `skip` may give a reason not to run one, from the rows so far."""

    points: Sequence[GridPoint]
    traffic: Traffic
    conditions: Conditions
    jobs: int = 1
    scheduler: str | None = None
    budget: float | None = None
    progress: OnProgress | None = None
    skip: Callable[[GridPoint, Rows], str | None] = lambda point, rows: None

    def __post_init__(self) -> None:
        chosen_solvers(self.conditions.solver.name)
        whole_number(self.jobs, "--jobs", 1, _MAX_JOBS)
        if self.scheduler is not None and self.jobs != 1:
            raise InputError("--jobs is for this machine; a cluster runs as many as it has threads")
        if self.budget is not None and not self.budget > 0:
            raise InputError(f"--budget should be above 0 seconds, not {self.budget}")

    @property
    def settings(self) -> Document:
        """What rows must share in a folder, but for their `Origin`. The grid may change."""
        solver = self.conditions.solver
        return {
            "traffic": self.traffic.identity,
            "solver": solver.name,
            "solver_seed": solver.seed,
            "solver_options": dict(solver.options),
            "solver_command": solver.command,
            **self.conditions.to_json(),
        }

    def run(self, folder: Path, draw: Callable[[Rows], list[Path]]) -> Study:
        """Run what is missing, and then write the table and the plots of all the points."""
        files = [folder / NAME, folder / "sweep.csv"]
        with writing_to(folder):
            if files[1].exists() and not files[0].exists():
                raise InputError(f"{files[1]} would be replaced; move it, or choose another folder")
        interrupted = False
        with open_journal(folder, self.settings, self.traffic) as journal:
            try:
                self._fill(journal)
            except KeyboardInterrupt:
                interrupted = True
        left = "Interrupted." if interrupted else "The budget was spent."
        rows = {point: self._row(point, journal.rows, left) for point in self.points}
        write_chunks(files[1], [rows_csv(rows.values())])
        if find_spec("matplotlib"):
            files += draw(rows)
        else:
            _log.warning("For plots, run `pip install matplotlib` and then this again.")
        by_instance = defaultdict(list)
        for point, row in rows.items():
            by_instance[point._replace(formulation="")].append(row)
        found = contradictions(by_instance.values())
        releases = Counter(journal.origins[p].ringgroom for p in rows if p in journal.origins)
        settings = self.settings | {"rows_by_release": dict(releases)}
        study = Study(settings, tuple(rows.values()), found, interrupted, tuple(files))
        if found:
            raise ContradictionError(study)
        return study

    def _row(self, point: GridPoint, rows: Rows, why_not_run: str) -> StudyRow:
        if (row := rows.get(point)) is None:
            return replace(self._blank(point), note=self.skip(point, rows) or why_not_run)
        # Added only now, since it depends on today's input and not on the one that made the row.
        return replace(row, note=f"{row.note} {self.traffic.caveat(point.growth)}".strip())

    def _is_missing(self, point: GridPoint, journal: Journal) -> bool:
        if (row := journal.rows.get(point)) is None or row.status in _RETRIED:
            return True
        # Where a model is too large, the staged method ends with a plan and no proof.
        more_room = self.conditions.max_nonzeros > journal.origins[point].max_nonzeros
        return row.status == "unproved" and more_room

    def _fill(self, journal: Journal) -> None:
        rows, deadline = journal.rows, monotonic() + (self.budget or inf)
        missing = [point for point in self.points if self._is_missing(point, journal)]
        if unfit := sum(point in journal.unfit and point not in rows for point in missing):
            _log.warning(
                "Running %s of %s again: the traffic there was rounded twice, or was grown from "
                "other amounts.",
                counted(unfit, "row"),
                journal.path,
            )
        done = len(self.points) - len(missing)

        def advance(by: int = 1) -> None:
            nonlocal done
            done += by
            if self.progress:
                self.progress(done, len(self.points))

        def trials() -> Iterator[tuple[GridPoint, Trial]]:
            for point in missing:
                if monotonic() >= deadline:
                    return
                if not self.skip(point, rows) and (trial := self._trial(point, journal)):
                    yield point, trial
                else:
                    advance()

        advance(0)
        if missing:
            with self._pool() as pool:
                for point, row in pool.results(trials()):
                    journal.add(point, row)
                    advance()

    def _trial(self, point: GridPoint, journal: Journal) -> Trial | None:
        try:
            instance = self.traffic.instance(point)
        except InputError as error:  # each value is fine, but together they pass a limit
            journal.add(point, failed(self._blank(point), error))
            return None
        row = replace(self._blank(point), wavelengths=instance.wavelengths)
        return Trial(instance, row, self.conditions)

    def _blank(self, point: GridPoint) -> StudyRow:
        solver = self.conditions.solver
        return self.traffic.blank_row(point, solver.name if solver.command is None else "command")

    def _pool(self) -> AbstractContextManager[Pool]:
        if self.scheduler is None:
            return local_pool(self.jobs)
        from ringgroom.studies.cluster import cluster_pool

        return cluster_pool(self.scheduler)
