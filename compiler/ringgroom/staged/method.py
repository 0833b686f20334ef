"""The staged exact method, as its caller sees it: the clock, the best plan, and the verdict."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic

from ringgroom.bounds import Bound, with_bound
from ringgroom.errors import SolverError
from ringgroom.instance import Instance
from ringgroom.limits import DEFAULT_MAX_NONZEROS
from ringgroom.plan import Plan, Stop
from ringgroom.solvers.child import Child
from ringgroom.solvers.job import Progress, Solver
from ringgroom.staged.greedy import first_plan
from ringgroom.staged.record import Record
from ringgroom.verifier import verified

_GRACE = 0.3  # the child has sent all that it knows, so it need not end by itself
_FIRST_PLAN_GRACE = 30.0  # how long a stop waits when there is no plan yet


@dataclass(frozen=True)
class Stage:
    """The news that a stage begins."""

    name: str
    highs_version: str


@dataclass(frozen=True)
class Note:
    text: str


class StagedSolve:
    """One run of the method. `result` gives the best that it knows, at any time."""

    def __init__(
        self,
        instance: Instance,
        solver: Solver,
        interrupted: threading.Event,
        max_nonzeros: int = DEFAULT_MAX_NONZEROS,
        known: Record | None = None,
    ) -> None:
        self.solver, self.interrupted, self.max_nonzeros = solver, interrupted, max_nonzeros
        self.began = monotonic()
        self.record = known or Record(instance, solver.gap)
        self.stage, self.stage_began = "greedy", self.began
        self.timings: dict[str, float] = {}
        self.version: str | None = None
        self.notes: list[str] = []
        self.stopped: Stop | None = None
        self.stop_wanted_at: float | None = None

    def run(
        self,
        progress: Callable[[Progress], None] = lambda _: None,
        enough: Callable[[Record], bool] = lambda _: False,
    ) -> Plan:
        """The best plan within the time limit, or once the record is `enough` for the caller."""
        record = self.record
        plan, crowded = first_plan(record.instance, self._is_due)
        record.offer(plan)
        if not (self._should_stop() or enough(record)):
            self._search(crowded, progress, enough)
        if not (record.settled or self.notes or enough(record)):
            self._say_why_it_stopped()
        return self.result()

    def result(self) -> Plan:
        record = self.record
        plan = with_bound(record.plan or Plan(record.instance, "unknown"), record.bound)
        return verified(
            replace(
                plan,
                method="staged",
                solver="HiGHS" if self.version else None,
                solver_version=self.version,
                start=False,
                timings=self.timings | {self.stage: monotonic() - self.stage_began},
                notes=tuple(self.notes),
                stopped=self.stopped,
            )
        )

    def _is_due(self) -> bool:
        return self.interrupted.is_set() or monotonic() - self.began >= self.solver.time_limit

    def _should_stop(self) -> bool:
        if not self._is_due():
            return self.record.settled
        now = monotonic()
        self.stop_wanted_at = self.stop_wanted_at or now
        return self.record.plan is not None or now > self.stop_wanted_at + _FIRST_PLAN_GRACE

    def _search(
        self, crowded: bool, progress: Callable[[Progress], None], enough: Callable[[Record], bool]
    ) -> None:
        record = self.record
        arguments = (record.instance, self.solver, record.plan, crowded, self.max_nonzeros)
        try:
            with Child("HiGHS", "ringgroom.staged.stages:search", *arguments) as child:
                for message in child.messages(self._should_stop, _GRACE):
                    self._take(message)
                    cost = record.plan.objective if record.plan else None
                    bound = float(record.bound.value)
                    progress(Progress(monotonic() - self.began, cost, bound, self.stage))
                    if record.settled or enough(record):
                        return
        except SolverError as error:
            if record.plan is None:
                raise
            self.stopped = "failed"
            self.notes.append(f"The search ended early: {error}")

    def _take(self, message: Stage | Note | Plan | Bound | None) -> None:
        match message:
            case Stage(name, version):
                self.timings[self.stage] = monotonic() - self.stage_began
                self.stage, self.stage_began, self.version = name, monotonic(), version
            case Note(text):
                self.notes.append(text)
            case Plan():
                self.record.offer(replace(message, instance=self.record.instance))
            case Bound():
                self.record.raise_bound(message)

    def _say_why_it_stopped(self) -> None:
        if self.interrupted.is_set():
            self.stopped = "interrupted"
            note = "Interrupted; this is the best that was found until then."
        elif self.stop_wanted_at:
            self.stopped = "time limit"
            note = f"Stopped at the time limit of {self.solver.time_limit:g} s (--time-limit)."
        else:
            note = (
                "No proof was found: two costs can lie closer together than floating point tells "
                "apart. Give alpha with fewer decimals, or a larger --unit."
            )
        self.notes.append(note)


def solve_staged(
    instance: Instance,
    solver: Solver,
    interrupted: threading.Event,
    max_nonzeros: int = DEFAULT_MAX_NONZEROS,
) -> Plan:
    return StagedSolve(instance, solver, interrupted, max_nonzeros).run()
