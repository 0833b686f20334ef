"""The staged exact method, as its caller sees it: the clock, the best plan, and the verdict."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic

from ringgroom._base.errors import SolverError
from ringgroom.problem.plan import Plan, Stop
from ringgroom.search.greedy import first_plan
from ringgroom.search.incumbent import Incumbent
from ringgroom.search.proof import Bound
from ringgroom.search.settings import Settings
from ringgroom.solvers.harness.child import Child
from ringgroom.solvers.harness.job import Progress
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
    """One run of the method, which improves `incumbent` as it goes."""

    def __init__(
        self,
        incumbent: Incumbent,
        settings: Settings,
        interrupted: threading.Event,
        progress: Callable[[Progress], None] = lambda _: None,
    ) -> None:
        self.incumbent, self.settings, self.solver = incumbent, settings, settings.solver
        self.interrupted, self.progress = interrupted, progress
        self.began = monotonic()
        self.stage, self.stage_began = "greedy", self.began
        self.timings: dict[str, float] = {}
        self.version: str | None = None
        self.notes: list[str] = []
        self.stopped: Stop | None = None
        self.stop_wanted_at: float | None = None

    def run(self, enough: Callable[[Incumbent], bool] = lambda _: False) -> Plan:
        """The best plan within the time limit, or once the incumbent is `enough` for the caller."""
        incumbent = self.incumbent
        plan, crowded = first_plan(incumbent.instance, self._is_due)
        incumbent.offer(plan)
        if not (self._should_stop() or enough(incumbent)):
            self._search(crowded, enough)
        if not (incumbent.settled or self.notes or enough(incumbent)):
            self._say_why_it_stopped()
        return verified(
            replace(
                incumbent.result(),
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
            return self.incumbent.settled
        now = monotonic()
        self.stop_wanted_at = self.stop_wanted_at or now
        return self.incumbent.plan is not None or now > self.stop_wanted_at + _FIRST_PLAN_GRACE

    def _search(self, crowded: bool, enough: Callable[[Incumbent], bool]) -> None:
        incumbent = self.incumbent
        arguments = (incumbent.instance, self.settings, incumbent.plan, crowded)
        try:
            with Child("HiGHS", "ringgroom.search.stages:search", *arguments) as child:
                for message in child.messages(self._should_stop, _GRACE):
                    self._take(message)
                    self.progress(incumbent.progress(monotonic() - self.began, self.stage))
                    if incumbent.settled or enough(incumbent):
                        return
        except SolverError as error:
            if incumbent.plan is None:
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
                self.incumbent.offer(replace(message, instance=self.incumbent.instance))
            case Bound():
                self.incumbent.raise_bound(message)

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
