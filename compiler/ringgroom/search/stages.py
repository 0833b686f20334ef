"""The stages that need a solver. They run in a child process, from cheapest to dearest."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf
from time import monotonic

import numpy as np

from ringgroom.formulations import Formulation, build
from ringgroom.formulations.grooming.per_source import SourceFlows
from ringgroom.milp.row_check import violated_row
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import BRANCH_AND_BOUND, Plan, Proof
from ringgroom.problem.rules import holds_under
from ringgroom.search.branch_and_bound import ExactSearch
from ringgroom.search.feasibility import opaque
from ringgroom.search.incumbent import Incumbent
from ringgroom.search.lp_moves import LpMoves
from ringgroom.search.method import Note, Stage
from ringgroom.search.proof import Bound, harmless_gap, is_trusted, solver_can_prove, stated_bound
from ringgroom.search.relaxation import Relaxation
from ringgroom.search.settings import Settings
from ringgroom.solvers.harness.child import Parent
from ringgroom.solvers.harness.job import Solver
from ringgroom.solvers.highs.engine import Engine, Floats, highs_version, rounded

_PATIENCE = 1.0  # seconds before a relaxation counts as hard


def search(
    parent: Parent, instance: Instance, settings: Settings, plan: Plan | None, crowded: bool
) -> None:
    """Send the parent each stage as it begins, each better plan or bound, and any note."""
    incumbent = Incumbent(instance, settings.solver.gap, plan, parent.send)
    stages = _Stages(parent, incumbent, settings.solver)
    if plan is None and holds_under(instance):
        stages.begin("feasibility")
        incumbent.offer(opaque(instance))
    if not incumbent.settled and (excess := settings.excess(instance, "compact")):
        parent.send(Note(f"No proof was tried: {excess}."))
        return
    needs_exact = not solver_can_prove(instance)
    if needs_exact and not stages.over():  # a first true bound, in case HiGHS takes all the time
        stages.begin("exact bound")
        stages.prove_exactly(_PATIENCE / 2)
    if not crowded and holds_under(instance) and not stages.claimed():
        stages.begin("relaxation")
        crowded = not stages.relax(Relaxation(instance, loads=False))
    if crowded and not stages.claimed():
        stages.begin("relaxation with loads")
        stages.relax(Relaxation(instance, loads=True))
    if not stages.claimed():
        stages.begin("whole model")
        stages.whole_model()
    if not stages.over():
        stages.begin("exact proof")
        stages.prove_exactly(inf)


@dataclass
class _Stages:
    parent: Parent
    incumbent: Incumbent
    solver: Solver
    claim: float = -inf  # the best bound with which HiGHS ended a stage, true or not

    def __post_init__(self) -> None:
        self.instance, self.slack = self.incumbent.instance, harmless_gap(self.incumbent.instance)
        self.highs = Proof("solver", f"HiGHS {highs_version()}")

    def begin(self, name: str) -> None:
        self.parent.send(Stage(name, highs_version()))

    def over(self) -> bool:
        return self.incumbent.settled or self.parent.wants_stop.is_set()

    def claimed(self) -> bool:
        """Whether HiGHS has no more to give, as it holds the plan to be good enough."""
        good_enough = self.incumbent.cost * (1 - self.solver.gap)
        return self.over() or self.claim + self.slack + 1e-6 >= good_enough

    def watcher(self) -> Callable[[float], bool]:
        heard = -inf

        def watch(bound: float) -> bool:
            nonlocal heard
            if bound > heard:  # HiGHS calls this thousands of times a second
                heard = bound
                self.incumbent.raise_bound(stated_bound(self.instance, bound, self.highs))
            return self.over()

        return watch

    def ended_with(self, bound: float) -> None:
        self.watcher()(bound)
        self.claim = max(self.claim, bound) if bound < inf else self.claim

    def relax(self, relaxation: Relaxation) -> bool:
        """Raise the bound to the relaxation's optimum. Says whether that point became a plan."""
        incumbent, began = self.incumbent, monotonic()
        assert incumbent.plan

        def complete(x: Floats, cost: float) -> None:
            # An easy relaxation ends before its early points are worth the work.
            if monotonic() - began > _PATIENCE and incumbent.could_improve(cost):
                incumbent.offer(relaxation.complete(x, _PATIENCE, self.over))

        engine = Engine(relaxation.model, relaxation.integer, random_seed=self.solver.seed or 0)
        start = relaxation.encode(incumbent.plan).astype(float)
        helper = LpMoves(relaxation, incumbent, self.solver.seed or 0, self.over)
        with helper.running(after=_PATIENCE if self.solver.threads != 1 else threading.TIMEOUT_MAX):
            # Flows are fractional here, so a point's cost need not be a multiple of 1/q, and the
            # search may stop a step short of the relaxation's optimum. It then runs with no slack.
            for slack in (self.slack, 0.0):
                engine.set(mip_abs_gap=slack)
                best = engine.solve(start, on_point=complete, watch=self.watcher())
                self.ended_with(best.bound)
                if self.over() or best.x is None:
                    return False
                plan = relaxation.complete(best.x, self.solver.time_limit / 4, self.over)
                incumbent.offer(plan)
                low, high = (
                    stated_bound(self.instance, v, self.highs) for v in (best.bound, best.cost)
                )
                if self.claimed() or low == high:
                    break
                start = best.x
        return plan is not None

    @cached_property
    def compact(self) -> Formulation:
        return build(self.instance, "compact")

    def whole_model(self) -> None:
        compact = self.compact
        plan = self.incumbent.plan

        def keep(x: Floats, _: float) -> None:
            if not violated_row(compact.model, rounded(x)):
                self.incumbent.offer(compact.decode(rounded(x)))

        engine = Engine(compact.model, mip_abs_gap=self.slack, random_seed=self.solver.seed or 0)
        best = engine.solve(
            compact.encode(plan) if plan else None, on_point=keep, watch=self.watcher()
        )
        if best.x is not None:
            keep(best.x, best.cost)
        elif best.bound == inf and is_trusted(self.instance):
            self.incumbent.offer(Plan(self.instance, "infeasible", proof=self.highs))
        self.ended_with(best.bound)

    @cached_property
    def exact(self) -> ExactSearch:
        grooming, rwa = self.compact.grooming, self.compact.rwa
        assert isinstance(grooming, SourceFlows)
        steps = np.zeros(self.compact.model.column_count, object)
        steps[grooming.b], steps[grooming.f[grooming.onward]] = self.instance.cost.in_steps
        return ExactSearch(self.compact.model, steps, [grooming.b, rwa.counts])

    def prove_exactly(self, seconds: float) -> None:
        incumbent, cost, deadline = self.incumbent, self.instance.cost, monotonic() + seconds
        told = 0.0
        while self.exact.has_work(incumbent.cost / cost.step) and not self.over():
            if (x := self.exact.advance()) is not None:
                incumbent.offer(self.compact.decode(x))
            if self.exact.bound == inf:
                incumbent.offer(Plan(self.instance, "infeasible", proof=BRANCH_AND_BOUND))
            elif self.exact.bound > told:
                told = self.exact.bound
                least = cost.round_up(Fraction(min(told * cost.step, incumbent.cost)))
                incumbent.raise_bound(Bound(least, BRANCH_AND_BOUND))
            if monotonic() > deadline:
                return
