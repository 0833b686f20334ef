"""Turns a solver's word into a plan. Nothing in it is taken on trust that can be checked."""

import threading
from dataclasses import replace
from math import inf

import numpy as np

from ringgroom.api.model_files import GivenModel
from ringgroom.bounds import meets, round_up, with_bound
from ringgroom.errors import VerificationError
from ringgroom.formulations import LAYERS, Formulation
from ringgroom.formulations.catalogue import constant_name
from ringgroom.instance import Instance
from ringgroom.milp.model import CONSTANT_PREFIX, Model, Values
from ringgroom.milp.points import checked_values
from ringgroom.milp.solution import Point, Solution
from ringgroom.plan import Claim, Plan
from ringgroom.solvers import Solver
from ringgroom.staged import solve_staged
from ringgroom.staged.greedy import first_plan
from ringgroom.verifier import verified

_SECONDS_TO_CONFIRM = 10


def judge(given: GivenModel, solution: Solution, place: str, known: Plan | None = None) -> Plan:
    """The verified plan in a solution, `optimal` only if the solver's proof holds for our model.

    `known` is what the staged method found before, if it ran.
    """
    instance, model = given.formulation.instance, given.formulation.model
    try:
        if solution.infeasible:
            plan = _confirmed_infeasible(instance, known)
        else:
            plan = _from_point(given, solution, known)
    except VerificationError as error:
        raise VerificationError(f"{place} is refused: {error}") from None
    return verified(
        replace(
            plan,
            method="model",
            formulation=model.name,
            solver=solution.solver,
            solver_version=solution.version,
            start=None,
            claim=Claim(solution.status, solution.objective, solution.bound),
            timings={},
        )
    )


def with_own_proof(
    plan: Plan, solution: Solution, interrupted: threading.Event, seconds: float = inf
) -> Plan:
    """Where a solver's "optimal" cannot quite be trusted, try to prove it again."""
    if plan.status != "feasible" or not solution.nearly_proved:
        return plan
    settings = Solver(time_limit=min(seconds, _SECONDS_TO_CONFIRM))
    own = solve_staged(plan.instance, settings, interrupted)
    checked = with_bound(plan, own.bound)
    outcome = "confirmed it" if checked.status == "optimal" else "could not confirm it"
    note = (
        f'{plan.solver} writes "optimal" even after some stops at a gap. The bound is the staged '
        f"method's, which {outcome}."
    )
    return verified(replace(checked, notes=(*plan.notes, note)))


def _confirmed_infeasible(instance: Instance, known: Plan | None) -> Plan:
    # Any plan is within a gap of 100%, so this stops as soon as feasibility is settled.
    plan = known or solve_staged(instance, Solver(gap=1), threading.Event())
    if plan.objective is not None:
        raise VerificationError(
            "it says that the model is infeasible, but this instance has a plan; "
            "it is of another model, or of a changed one"
        )
    return plan


def _from_point(given: GivenModel, solution: Solution, known: Plan | None) -> Plan:
    formulation, point = given.formulation, solution.point
    instance, model = formulation.instance, formulation.model
    bound = solution.bound
    if point is None:
        plan = _without_point(instance, known)
    else:
        _check_fingerprint(formulation, point)
        if point.names is None and len(point.values) == len(given.columns):
            point = replace(point, names=given.columns)
        x = checked_values(model, point)
        _check_objective(model, x, solution)
        plan = formulation.decode(x)
        bound = model.objective(x) if solution.proved else bound
    if plan.shortage:
        return plan
    if bound is None:
        return with_bound(plan, None)

    bound = round_up(instance, bound, 15 if solution.proved else solution.digits)
    if doubt := _doubt(given, point, bound, [plan, known or first_plan(instance).plan]):
        note = f"The solver's bound is not accepted: {doubt}."
        return replace(with_bound(plan, None), notes=(*plan.notes, note))
    return with_bound(plan, bound)


def _without_point(instance: Instance, known: Plan | None) -> Plan:
    if known is None or known.status == "unknown":
        return Plan(instance, "unknown")
    if known.shortage:
        return replace(
            known, notes=("The solver did not finish; the proof is the staged method's.",)
        )
    note = "The solver stopped before it took up its start, so this plan is that start."
    return replace(known, status="feasible", notes=(note,))


def _check_fingerprint(formulation: Formulation, point: Point) -> None:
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


def _check_objective(model: Model, x: Values, solution: Solution) -> None:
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


def _doubt(
    given: GivenModel, point: Point | None, bound: float, plans: list[Plan | None]
) -> str | None:
    """Why a solver's bound may not hold for our model."""
    for plan in plans:
        if plan and plan.objective is not None and not meets(plan.objective, bound):
            return f"it is {bound:.10g}, and a verified plan costs only {plan.objective:.10g}"
    constant = given.formulation.model.constant_column
    if point and point.names is not None and constant.encode() not in point.names:
        return f"the solution has no column {constant}, so it may be of another model"
    if given.change:
        return f"the model file is not the one that was compiled ({given.change})"
    return None
