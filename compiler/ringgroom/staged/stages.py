"""The stages that need a solver. They run in a child process, from cheapest to dearest."""

import threading
from time import monotonic

from ringgroom.bounds import harmless_gap, meets, round_up
from ringgroom.formulations import build
from ringgroom.formulations.catalogue import describe_excess, fits
from ringgroom.instance import Instance
from ringgroom.milp.points import violated_row
from ringgroom.plan import Plan
from ringgroom.solvers.child import Parent
from ringgroom.solvers.job import Solver
from ringgroom.staged.engine import Engine, Floats, highs_version, rounded
from ringgroom.staged.loading import hop_by_hop
from ringgroom.staged.local_search import LocalSearch
from ringgroom.staged.record import Record, Stage
from ringgroom.staged.relaxation import Relaxation

_PATIENCE = 1.0  # seconds before a relaxation counts as hard


def search(
    parent: Parent,
    instance: Instance,
    solver: Solver,
    plan: Plan | None,
    bound: float,
    crowded: bool,
    max_nonzeros: int,
) -> None:
    """Send the parent each stage as it begins, each better plan or bound, and any note."""
    record = Record(instance, solver.gap, bound, plan, parent.send)
    stages = _Stages(parent, record, solver)
    if plan is None:
        stages.begin("feasibility")
        record.offer(hop_by_hop(instance))
    if not record.settled and not fits(instance, "compact", max_nonzeros):
        parent.send(f"No proof was tried: {describe_excess(instance, 'compact', max_nonzeros)}.")
        return
    if not crowded and not stages.over():
        stages.begin("relaxation")
        crowded = not stages.relax(Relaxation(instance, loads=False))
    if crowded and not stages.over():
        stages.begin("relaxation with loads")
        stages.relax(Relaxation(instance, loads=True))
    if not stages.over():
        stages.begin("whole model")
        stages.whole_model()


class _Stages:
    def __init__(self, parent: Parent, record: Record, solver: Solver) -> None:
        self.parent, self.record, self.solver = parent, record, solver
        self.instance = record.instance
        self.slack = harmless_gap(self.instance)

    def begin(self, name: str) -> None:
        self.parent.send(Stage(name, highs_version()))

    def over(self) -> bool:
        return self.record.settled or self.parent.wants_stop.is_set()

    def watch(self, bound: float) -> bool:
        self.record.raise_bound(bound)
        return self.over()

    def relax(self, relaxation: Relaxation) -> bool:
        """Raise the bound to the relaxation's optimum. Says whether that point became a plan."""
        record, began = self.record, monotonic()
        assert record.plan

        def complete(x: Floats, cost: float) -> None:
            # An easy relaxation ends before its early points are worth the work.
            if monotonic() - began > _PATIENCE and record.could_improve(cost):
                record.offer(relaxation.complete(x, _PATIENCE, self.over))

        engine = Engine(relaxation.model, relaxation.integer, random_seed=self.solver.seed or 0)
        start = relaxation.encode(record.plan).astype(float)
        helper = LocalSearch(relaxation, record, self.solver.seed or 0, self.over)
        with helper.running(after=_PATIENCE if self.solver.threads != 1 else threading.TIMEOUT_MAX):
            # Flows are fractional here, so a point's cost need not be a multiple of 1/q, and the
            # search may stop a step short of the relaxation's optimum. It then runs with no slack.
            for slack in (self.slack, 0.0):
                engine.set(mip_abs_gap=slack)
                best = engine.solve(start, on_point=complete, watch=self.watch)
                if self.watch(best.bound) or best.x is None:
                    return False
                plan = relaxation.complete(best.x, self.solver.time_limit / 4, self.over)
                record.offer(plan)
                if self.over() or meets(record.bound, round_up(self.instance, best.cost)):
                    break
                start = best.x
        return plan is not None

    def whole_model(self) -> None:
        compact = build(self.instance, "compact")
        assert self.record.plan

        def keep(x: Floats, _: float) -> None:
            if not violated_row(compact.model, rounded(x)):
                self.record.offer(compact.decode(rounded(x)))

        engine = Engine(compact.model, mip_abs_gap=self.slack, random_seed=self.solver.seed or 0)
        best = engine.solve(compact.encode(self.record.plan), on_point=keep, watch=self.watch)
        if best.x is not None:
            keep(best.x, best.cost)
        self.record.raise_bound(best.bound)
