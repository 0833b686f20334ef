"""Turns a solver's word into a plan. Nothing in it is taken on trust that can be checked."""

import threading
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ringgroom._base.errors import VerificationError
from ringgroom._base.limits import DEFAULT_TIME_LIMIT
from ringgroom.api.model_files import GivenModel
from ringgroom.formulations import LAYERS, Formulation
from ringgroom.formulations.formulation import constant_name
from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.model import CONSTANT_PREFIX, Model, Values
from ringgroom.milp.row_check import checked_values
from ringgroom.problem.plan import Claim, Plan, Proof, cost_of
from ringgroom.search.greedy import first_plan
from ringgroom.search.incumbent import Incumbent
from ringgroom.search.method import StagedSolve
from ringgroom.search.proof import (
    MOST_TRUSTED_CAPACITY,
    Bound,
    is_trusted,
    stated_bound,
    strongest,
    with_bound,
)
from ringgroom.search.settings import Settings
from ringgroom.verifier import verified

SECONDS_TO_CONFIRM = 10


@dataclass
class Judge:
    """Checks answers to one model file.

    The `origin` of an answer is a "solver" that we ran with our own settings, a "command" of the
    user's that we ran on this file, or a "file" that could be of anything. `own` holds what our own
    searches have found.
    """

    given: GivenModel
    origin: Literal["solver", "command", "file"]
    interrupted: threading.Event
    settings: Settings

    def __post_init__(self) -> None:
        self.instance = self.given.formulation.instance
        self.own = Incumbent(self.instance, 0)

    def plan(self, solution: Answer, place: str, seconds: float = SECONDS_TO_CONFIRM) -> Plan:
        """The verified plan, with the best bound that counts. Our search has `seconds` at most."""
        try:
            if solution.infeasible:
                plan = self._confirmed_infeasible()
            else:
                plan = self._bounded(self._decoded(solution), solution, seconds)
        except VerificationError as error:
            if self.origin == "file" or is_trusted(self.instance) or not seconds:
                raise VerificationError(f"{place} is refused: {error}") from None
            # Such a slip is to be expected of floating point, and need not cost the user a plan.
            note = f"{place} is refused, so this result is the staged method's: {error}."
            own = self.search(seconds).run()
            plan = replace(own, notes=(note,), claim_refuted=True)
        return verified(
            replace(
                plan,
                method="model",
                formulation=self.given.formulation.model.name,
                solver=solution.solver,
                solver_version=solution.version,
                start=None,
                claim=Claim(solution.status, solution.objective, solution.bound),
                stopped=solution.stopped,
                timings={},
            )
        )

    def running_bound(self, solution: Answer) -> Bound:
        """The best bound that counts while the solver still runs."""
        claimed = self._claimed(Plan(self.instance, "unknown"), solution)
        heard = [claimed] if claimed and not self._doubt(solution) else []
        return strongest(self.instance, [self.own.bound, *heard], self.own.plan)

    def search(self, seconds: float) -> StagedSolve:
        """A search of our own, which adds to `own`."""
        settings = self.settings.with_solver(time_limit=seconds, gap=0)
        return StagedSolve(self.instance, settings, self.interrupted, self.own)

    def _confirmed_infeasible(self) -> Plan:
        plan = self.search(DEFAULT_TIME_LIMIT).run(
            enough=lambda incumbent: incumbent.plan is not None
        )
        if plan.objective is not None:
            raise VerificationError(
                "it says that the model is infeasible, but this instance has a plan; "
                "it is of another model, or of a changed one"
            )
        return plan

    def _decoded(self, solution: Answer) -> Plan:
        formulation, point = self.given.formulation, solution.point
        if point is None:
            return Plan(formulation.instance, "unknown")
        _check_fingerprint(formulation, point)
        if point.names is None and len(point.values) == len(self.given.columns):
            point = replace(point, names=self.given.columns)
        x = checked_values(formulation.model, point)
        _check_objective(formulation.model, x, solution)
        return verified(formulation.decode(x))

    def _bounded(self, plan: Plan, solution: Answer, seconds: float) -> Plan:
        claimed, doubt = self._claimed(plan, solution), self._doubt(solution)
        if claimed and seconds and self._needs_a_search(plan, solution, claimed, doubt):
            goal = cost_of(plan) if _says_optimal(solution) else claimed.value
            self.search(min(seconds, SECONDS_TO_CONFIRM)).run(
                enough=lambda incumbent: incumbent.bound.value >= goal or incumbent.cost < goal
            )
        own, bounds, notes = self.own.plan, [self.own.bound], []
        rival = own or (first_plan(self.instance).plan if claimed else None)
        best = min(plan, rival or plan, key=cost_of)
        refuted = claimed is not None and claimed.is_refuted_by(best)
        if refuted:
            doubt = f"a verified plan costs only {best.objective:.10g}"
        if claimed and not doubt:
            bounds.append(claimed)
        if own and own.status == "infeasible":
            note = "The solver did not finish; the proof is the staged method's."
            return replace(own, notes=(note,))
        if own and best is not plan and self.origin != "file":
            plan = best
            notes.append("The solver gave no plan as good as this one, the staged method's.")
        elif own and best is not plan:
            notes.append(f"`ringgroom solve` finds a plan of cost {best.objective:.10g}.")
        plan = with_bound(plan, *bounds)
        if (
            claimed
            and doubt
            and (refuted or self.given.change or (plan.bound or 0) < claimed.value)
        ):
            notes.insert(
                0, f"The solver's bound, {float(claimed.value):.10g}, is not accepted: {doubt}."
            )
        return replace(plan, notes=tuple(notes), claim_refuted=refuted)

    def _claimed(self, plan: Plan, solution: Answer) -> Bound | None:
        by = " ".join(filter(None, [solution.solver, solution.version]))
        proof = Proof("file" if self.origin == "file" else "solver", by)
        # A plan that drops what is idle may cost less than the solver's point.
        if (solution.proved or solution.nearly_proved) and plan.objective is not None:
            stated = plan.objective if solution.objective is None else solution.objective
            return stated_bound(plan.instance, stated, proof, solution.digits)
        if solution.bound is None:
            return None
        return stated_bound(plan.instance, solution.bound, proof, solution.digits)

    def _doubt(self, solution: Answer) -> str | None:
        """Why the solver's bound may not hold for our model."""
        constant, point = self.given.formulation.model.constant_column, solution.point
        names = () if point is None or point.names is None else point.names
        if self.given.change:
            return f"the model file is not the one that was compiled ({self.given.change})"
        if self.origin == "file" and constant.encode() not in names:
            return f"the file has no column {constant}, so it may be of another model"
        if solution.nearly_proved and not solution.proved:
            return f'{solution.solver} writes "optimal" even after some stops at a gap'
        if not is_trusted(self.instance):
            return f"with C above {MOST_TRUSTED_CAPACITY:,}, floating-point solvers can err"
        return None

    def _needs_a_search(
        self, plan: Plan, solution: Answer, claimed: Bound, doubt: str | None
    ) -> bool:
        ours = with_bound(plan, self.own.bound)
        if ours.status == "optimal" or self.own.settled:
            return False
        if _says_optimal(solution) and not claimed.proves(plan):  # it is within the tolerance
            return True
        return claimed.value > (ours.bound or 0) and bool(doubt or self.origin != "solver")


def _says_optimal(solution: Answer) -> bool:
    if solution.proved or solution.nearly_proved:
        return solution.point is not None
    objective, bound = solution.objective, solution.bound
    return objective is not None and bound is not None and objective - bound <= 1e-4 * objective


def _check_fingerprint(formulation: Formulation, point: Solution) -> None:
    if point.names is None:
        return
    stated = point.names[np.strings.startswith(point.names, CONSTANT_PREFIX.encode())]
    own = [name for name in LAYERS if constant_name(formulation.instance, name) in stated]
    if len(stated) and not own:
        raise VerificationError(
            "it is of another model or instance, whose demands, W, C or alpha differ"
        )
    if own and formulation.model.name not in own:
        raise VerificationError(
            f"it is of another model: it solves {own[0]} of this instance, "
            f"not {formulation.model.name}"
        )


def _check_objective(model: Model, x: Values, solution: Answer) -> None:
    if solution.objective is None:
        return
    ours = model.objective(x)
    # A solver sums values that are whole only within its tolerance, and prints few digits.
    tolerance = 1e-3 + abs(ours) * (1e-5 + 10.0 ** (1 - solution.digits))
    if abs(solution.objective - ours) > tolerance:
        raise VerificationError(
            f"it states the objective {solution.objective:.10g}, but its values give {ours:.10g}; "
            "it is of another model or instance, or it was changed"
        )
