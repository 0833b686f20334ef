"""One run: compile a model, solve the file, and say how that went."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import isfinite
from textwrap import shorten
from time import monotonic

import ringgroom
from ringgroom import Instance, Plan, Progress, Solver, solve
from ringgroom._base.documents import Document
from ringgroom._base.errors import ModelTooLargeError, RinggroomError, VerificationError
from ringgroom.problem.plan import relative_gap
from ringgroom.studies.choices import STAGED, every_formulation, scratch
from ringgroom.studies.results import Outcome, StudyRow

_KEPT_MODEL = "The model is still in"  # ours is not
_LONGEST_NOTE = 500


class Abandoned(BaseException):
    """Raised inside a solve whose result nobody waits for. The solver is killed on the way out."""


@dataclass(frozen=True)
class Conditions:
    """What is equal for every run that is compared with another."""

    solver: Solver
    start: bool
    format: str
    max_nonzeros: int

    def to_json(self) -> Document:
        solver = self.solver
        return {
            "time_limit": float(solver.time_limit) if isfinite(solver.time_limit) else None,
            "gap": float(solver.gap),
            "threads": solver.threads,
            "start": self.start,
            "model_format": self.format,
            "max_nonzeros": int(min(self.max_nonzeros, sys.maxsize)),  # JSON has no inf
            "ringgroom": ringgroom.__version__,
        }


@dataclass(frozen=True)
class Trial:
    """All that a run needs, so that it can be sent to another machine. `row` is not filled in."""

    instance: Instance
    row: StudyRow
    conditions: Conditions

    def run(self, abandoned: Callable[[], bool]) -> StudyRow:
        """The filled row. Whatever goes wrong is its status."""

        def watch(_: Progress | None = None) -> None:
            if abandoned():
                raise Abandoned

        row, given = self.row, self.conditions
        try:
            if row.formulation == STAGED:
                plain = replace(given.solver, name=row.solver, options={}, command=None)
                began = monotonic()
                plan = solve(
                    self.instance, solver=plain, progress=watch, max_nonzeros=given.max_nonzeros
                )
                return _filled(row, plan, plain, monotonic() - began)
            every_formulation(given.format)  # a worker's first model must not pay for imports
            with scratch() as folder:
                [model] = ringgroom.compile(
                    self.instance,
                    folder,
                    formulations=row.formulation,
                    formats=given.format,
                    max_nonzeros=given.max_nonzeros,
                )
                row = replace(row, rows=model.rows, columns=model.columns, nonzeros=model.nonzeros)
                row = replace(row, compile_seconds=round(model.seconds, 4))
                watch()
                began = monotonic()
                plan = solve(
                    model.path,
                    solver=replace(given.solver, name=row.solver),
                    start=given.start,
                    progress=watch,
                    max_nonzeros=given.max_nonzeros,
                )
                return _filled(row, plan, given.solver, monotonic() - began)
        except Exception as error:
            return failed(row, error)


def failed(row: StudyRow, error: BaseException) -> StudyRow:
    status: Outcome = "failed"
    if isinstance(error, ModelTooLargeError):
        status = "too large"
    elif isinstance(error, VerificationError):
        status = "refuted"
    ours = isinstance(error, RinggroomError)
    note = str(error) if ours else f"{type(error).__name__}: {error}"
    return replace(row, status=status, note=shorten(note.partition(_KEPT_MODEL)[0], _LONGEST_NOTE))


def _filled(row: StudyRow, plan: Plan, solver: Solver, seconds: float) -> StudyRow:
    notes = list(plan.notes)
    if plan.shortage:
        notes.append(f"It needs {plan.shortage.least_wavelengths} wavelengths.")
    bound = plan.bound
    if plan.claim and plan.stopped and bound is not None:  # a row tells how far its solver got
        bound = None if plan.claim.bound is None else min(bound, plan.claim.bound)
    return replace(
        row,
        status=_outcome(plan, solver, seconds),
        objective=plan.objective,
        bound=bound,
        gap=relative_gap(plan.objective, bound),
        lightpath_count=plan.lightpath_count,
        switched_traffic=plan.switched_traffic,
        wavelengths_used=None if plan.objective is None else plan.wavelengths_used,
        start_seconds=plan.timings.get("start"),
        solve_seconds=plan.timings["solve"] if plan.claim else round(seconds, 4),
        solver_version=plan.solver_version,
        note=" ".join(notes),
    )


def _outcome(plan: Plan, solver: Solver, seconds: float) -> Outcome:
    if plan.claim_refuted:
        return "refuted"
    # Our own bound may prove a plan that the solver did not: that is still no time to solve.
    if plan.stopped == "time limit":
        return "time-out"
    if plan.status == "optimal" or plan.status == "infeasible":
        return plan.status
    if plan.gap is not None and plan.gap <= solver.gap:
        return "within gap"
    return "time-out" if seconds >= solver.time_limit else "unproved"
