"""The staged exact method, as its caller sees it: the clock, the best plan, and the verdict."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import isfinite
from time import monotonic

from ringgroom.bounds import counting_bound, meets, with_bound
from ringgroom.errors import SolverError
from ringgroom.instance import Instance
from ringgroom.plan import Plan
from ringgroom.solvers.child import Child
from ringgroom.solvers.job import Progress, Solver
from ringgroom.staged.greedy import first_plan
from ringgroom.staged.record import Record
from ringgroom.verifier import verified

_GRACE = 0.3  # the child has sent all that it knows, so it need not end by itself
_FIRST_PLAN_GRACE = 30.0  # how long a stop waits when there is no plan yet


@dataclass(frozen=True)
class Stage:
    name: str
    highs_version: str


def solve_staged(
    instance: Instance,
    solver: Solver,
    progress: Callable[[Progress], None],
    interrupted: threading.Event,
) -> Plan:
    """The best plan within the time limit: `optimal` only if it meets a lower bound."""
    run = _Run(instance, solver, progress, interrupted)
    plan, crowded = first_plan(instance)
    run.record.offer(plan)
    if not run.record.settled and not run.should_stop():
        run.search(crowded)
    return run.result()


class _Run:
    def __init__(
        self,
        instance: Instance,
        solver: Solver,
        progress: Callable[[Progress], None],
        interrupted: threading.Event,
    ) -> None:
        self.solver, self.progress, self.interrupted = solver, progress, interrupted
        self.began = monotonic()
        self.record = Record(instance, solver.gap, counting_bound(instance))
        self.stages = {"greedy": self.began}
        self.version: str | None = None
        self.notes: list[str] = []
        self.stop_wanted_at: float | None = None

    def should_stop(self) -> bool:
        now = monotonic()
        if not self.interrupted.is_set() and now - self.began < self.solver.time_limit:
            return self.record.settled
        self.stop_wanted_at = self.stop_wanted_at or now
        return self.record.plan is not None or now > self.stop_wanted_at + _FIRST_PLAN_GRACE

    def search(self, crowded: bool) -> None:
        record = self.record
        arguments = (record.instance, self.solver, record.plan, record.bound, crowded)
        try:
            with Child("HiGHS", "ringgroom.staged.stages:search", *arguments) as child:
                for message in child.messages(self.should_stop, _GRACE):
                    self._take(message)
                    if record.settled:
                        return
        except SolverError as error:
            if record.plan is None:
                raise
            self.notes.append(f"The search ended early: {error}")

    def _take(self, message: Stage | Plan | float | None) -> None:
        record = self.record
        if isinstance(message, Stage):
            self.stages[message.name], self.version = monotonic(), message.highs_version
        elif isinstance(message, Plan):
            record.offer(replace(message, instance=record.instance))
        elif message is not None:
            record.bound = max(record.bound, message)
        cost = record.cost if isfinite(record.cost) else None
        self.progress(Progress(monotonic() - self.began, cost, record.bound, [*self.stages][-1]))

    def result(self) -> Plan:
        record = self.record
        if not meets(record.cost, record.bound):
            raise SolverError(
                f"HiGHS gave the bound {record.bound}, but a plan costs {record.cost}"
            )
        plan = record.plan or Plan(record.instance, "unknown")
        if not record.settled and not self.notes:
            self.notes.append(self._why_stopped())
        times = [*self.stages.values(), monotonic()]
        return verified(
            replace(
                plan if plan.shortage else with_bound(plan, record.bound),
                method="staged",
                solver="HiGHS" if self.version else None,
                solver_version=self.version,
                start=False,
                timings={name: times[k + 1] - times[k] for k, name in enumerate(self.stages)},
                notes=tuple(self.notes),
            )
        )

    def _why_stopped(self) -> str:
        if self.interrupted.is_set():
            return "Interrupted; this is the best that was found until then."
        if self.stop_wanted_at:
            return f"Stopped at the time limit of {self.solver.time_limit:g} s (--time-limit)."
        return "No proof was found: the ring is too large, or its costs too close together."
