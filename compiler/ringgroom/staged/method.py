"""The staged exact method, as its caller sees it: the clock, the best plan, and the verdict."""

import threading
from collections.abc import Callable
from dataclasses import replace
from math import isfinite
from time import monotonic

from ringgroom.bounds import counting_bound, meets, with_bound
from ringgroom.errors import SolverError
from ringgroom.instance import Instance
from ringgroom.limits import DEFAULT_MAX_NONZEROS
from ringgroom.plan import Plan
from ringgroom.solvers.child import Child
from ringgroom.solvers.job import Progress, Solver
from ringgroom.staged.greedy import first_plan
from ringgroom.staged.record import Record, Stage
from ringgroom.verifier import verified

_GRACE = 0.3  # the child has sent all that it knows, so it need not end by itself
_FIRST_PLAN_GRACE = 30.0  # how long a stop waits when there is no plan yet


def solve_staged(
    instance: Instance,
    solver: Solver,
    interrupted: threading.Event,
    progress: Callable[[Progress], None] = lambda _: None,
    max_nonzeros: int = DEFAULT_MAX_NONZEROS,
) -> Plan:
    """The best plan within the time limit: `optimal` only if it meets a lower bound."""
    run = _Run(instance, solver, progress, interrupted)
    plan, crowded = first_plan(instance, run.is_due)
    run.record.offer(plan)
    if not run.record.settled and not run.should_stop():
        run.search(crowded, max_nonzeros)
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

    def is_due(self) -> bool:
        return self.interrupted.is_set() or monotonic() - self.began >= self.solver.time_limit

    def should_stop(self) -> bool:
        if not self.is_due():
            return self.record.settled
        now = monotonic()
        self.stop_wanted_at = self.stop_wanted_at or now
        return self.record.plan is not None or now > self.stop_wanted_at + _FIRST_PLAN_GRACE

    def search(self, crowded: bool, max_nonzeros: int) -> None:
        record = self.record
        arguments = (record.instance, self.solver, record.plan, record.bound, crowded, max_nonzeros)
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

    def _take(self, message: Stage | Plan | str | float | None) -> None:
        record = self.record
        if isinstance(message, Stage):
            self.stages[message.name], self.version = monotonic(), message.highs_version
        elif isinstance(message, Plan):
            record.offer(replace(message, instance=record.instance))
        elif isinstance(message, str):
            self.notes.append(message)
        elif message is not None:
            record.bound = max(record.bound, message)
        cost = record.cost if isfinite(record.cost) else None
        self.progress(Progress(monotonic() - self.began, cost, record.bound, [*self.stages][-1]))

    def result(self) -> Plan:
        record = self.record
        if not meets(record.cost, record.bound):
            self.notes.append(f"HiGHS's bound, {record.bound}, is above this plan, so it is wrong.")
            record.bound = counting_bound(record.instance)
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
        return (
            "No proof was found: with this alpha, costs lie closer together than HiGHS's "
            "tolerance. Give alpha with at most 5 decimals."
        )
