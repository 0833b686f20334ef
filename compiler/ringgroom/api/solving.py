"""Solves an instance by the staged method, or one model file by any solver."""

import logging
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from ringgroom import solvers
from ringgroom.api.judging import judge, with_own_proof
from ringgroom.api.model_files import (
    GivenModel,
    check_format_name,
    model_name,
    model_place,
    open_model,
    write_formulation,
)
from ringgroom.api.reporting import add_plan
from ringgroom.api.sources import Source, is_model_file, read_instance
from ringgroom.bounds import harmless_gap
from ringgroom.errors import InputError, SolverError, VerificationError
from ringgroom.files import StrPath, writing_to
from ringgroom.formulations import Formulation, build
from ringgroom.instance import Instance
from ringgroom.limits import DEFAULT_MAX_NONZEROS
from ringgroom.milp.points import as_point, find, integrality_tolerance
from ringgroom.milp.recognition import file_suffix
from ringgroom.milp.solution import Point
from ringgroom.plan import Plan
from ringgroom.runs import RunFolder
from ringgroom.runs.names import PLAN
from ringgroom.solvers import Job, Progress, Solver
from ringgroom.solvers.child import catching_interrupt
from ringgroom.staged import solve_staged

LOG, FAILED_LOG = "solver.log", "failed-solver.log"
_START_SHARE = 0.25  # of the time limit, for finding a start
_log = logging.getLogger("ringgroom")


def solve(
    source: Source,
    *,
    formulation: str | None = None,
    solver: Solver | str = "highs",
    time_limit: float | None = None,
    start: bool = True,
    format: str = "mps",
    out: StrPath | None = None,
    progress: Callable[[Progress], None] | None = None,
    max_nonzeros: int = DEFAULT_MAX_NONZEROS,
) -> Plan:
    """Find the best plan within `time_limit`, or the solver's. Ctrl-C ends with the best so far.

    By default the staged method runs, on bundled HiGHS. With a `formulation`, or a model file as
    the `source`, the solver gets exactly that model; any other solver gets `compact` unless told
    otherwise. With `start` it is handed the staged method's plan to begin from. With `out`, that
    folder gets the model, the plan and the reports.

    An infeasible instance is no error: see the plan's `status` and `shortage`.
    """
    solver = Solver(solver) if isinstance(solver, str) else solver
    solver = solver if time_limit is None else replace(solver, time_limit=time_limit)
    check_format_name(format)
    with suppress(SolverError):  # a missing solver is told once the model is written
        solvers.require(solver)
    with catching_interrupt() as interrupted, _scratch() as scratch:
        solve_ = _Solve(
            solver, out, progress or (lambda _: None), interrupted, scratch, max_nonzeros
        )
        if is_model_file(source):
            given = open_model(Path(source), None, max_nonzeros)  # type: ignore[arg-type]
            if formulation not in (None, name := given.formulation.model.name):
                raise InputError(f"{given.path} is a {name} model, not {formulation}")
            return solve_.model_file(solve_.take(given), start)
        instance = read_instance(source)
        if formulation is None and _is_default(solver):
            return solve_.staged(instance)
        if formulation is None:
            _log.info("The solver gets the compact model; -f chooses another.")
        with solve_.timing("compile"):
            given = solve_.write(build(instance, formulation or "compact", max_nonzeros), format)
        return solve_.model_file(given, start)


def _is_default(solver: Solver) -> bool:
    return solver.name == "highs" and solver.command is None and not solver.options


@contextmanager
def _scratch() -> Iterator[Path]:
    with writing_to(Path("the folder for temporary files")):
        folder = TemporaryDirectory(prefix="ringgroom-", ignore_cleanup_errors=True)
    with folder:
        yield Path(folder.name)


@dataclass
class _Solve:
    """One call of `solve`. Its time limit covers every phase."""

    solver: Solver
    out: StrPath | None
    progress: Callable[[Progress], None]
    interrupted: threading.Event
    scratch: Path
    max_nonzeros: int
    known: Plan | None = None  # what the staged method found, as a start
    began: float = field(default_factory=monotonic)
    timings: dict[str, float] = field(default_factory=dict)

    def staged(self, instance: Instance) -> Plan:
        if self.out is not None:
            RunFolder(self.out, instance).check_writable()
        return self._keep(
            solve_staged(instance, self.solver, self.interrupted, self.progress, self.max_nonzeros)
        )

    def write(self, formulation: Formulation, format_: str) -> GivenModel:
        name = model_name(formulation.model.name, format_)
        if self.out is None:
            write_formulation(formulation, self.scratch / name)
        else:
            with RunFolder(self.out, formulation.instance).update() as update:
                write_formulation(formulation, model_place(update, name, formulation))
        given = GivenModel(Path(self.scratch if self.out is None else self.out, name), formulation)
        given.as_written = True
        return given

    def take(self, given: GivenModel) -> GivenModel:
        if given.change:
            _log.warning("%s was changed since it was compiled: %s.", given.path, given.change)
        if self.out is not None:
            with RunFolder(self.out, given.formulation.instance, [given.path]).update() as update:
                given.copy_into(update, Path(self.out))
        suffix = file_suffix(given.path)
        if not given.path.name.endswith(suffix):  # solvers go by the name
            with writing_to(self.scratch):
                given.path = shutil.copyfile(given.path, self.scratch / f"model{suffix}")
        return given

    def model_file(self, given: GivenModel, start: bool) -> Plan:
        instance, name = given.formulation.instance, given.formulation.model.name
        with self._salvaging(given):
            solvers.require(self.solver)
            if start and not self.solver.command:
                self.known = self._find_start(instance)
            job = Job(
                given.path,
                replace(self.solver, time_limit=self._seconds_left()),
                self.scratch / LOG,
                self._start_point(given, self.known),
                harmless_gap=0 if given.change else harmless_gap(instance),
                integrality=integrality_tolerance(instance.capacity),
            )
            with self.timing("solve"):
                solution = solvers.run(job, self._told_as(name), self.interrupted)
            with self.timing("decode"):
                plan = judge(given, solution, f"The answer of {solution.solver}", self.known)
                if self.solver.command:  # of a named solver we know the gap, and need no check
                    plan = with_own_proof(plan, solution, self.interrupted, self._seconds_left())
        return self._keep(replace(plan, start=job.start is not None, timings=self.timings), given)

    def _seconds_left(self) -> float:
        return max(self.solver.time_limit - (monotonic() - self.began), 0.01)

    def _find_start(self, instance: Instance) -> Plan:
        limit = min(self.solver.time_limit * _START_SHARE, Solver().time_limit)
        settings = Solver(time_limit=limit, threads=self.solver.threads, seed=self.solver.seed)
        with self.timing("start"):
            return solve_staged(
                instance, settings, self.interrupted, self._told_as("start"), self.max_nonzeros
            )

    def _start_point(self, given: GivenModel, known: Plan | None) -> Point | None:
        if known is None or known.objective is None or given.change:
            return None
        _log.info(
            "The solver's start is the staged method's plan of cost %.10g (see --no-start).",
            known.objective,
        )
        model = given.formulation.model
        point = as_point(model, given.formulation.encode(known))
        if given.as_written:
            return point
        return Point(given.columns, point.values[find(model.file_columns, given.columns)])

    def _told_as(self, stage: str) -> Callable[[Progress], None]:
        return lambda now: self.progress(
            replace(now, seconds=monotonic() - self.began, stage=stage)
        )

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        began = monotonic()
        yield
        self.timings[phase] = monotonic() - began

    @contextmanager
    def _salvaging(self, given: GivenModel) -> Iterator[None]:
        """After a failure, keep the log and any start, and leave the folder's own plan alone."""
        log = self.scratch / LOG
        try:
            yield
        except (SolverError, VerificationError) as error:
            lines = [str(error).replace(f"Its log, {log}, ends", "Its log ends")]
            if self.out is not None:
                folder = RunFolder(self.out, given.formulation.instance, [given.path])
                with folder.update() as update:
                    if log.exists() and log.stat().st_size:
                        shutil.copyfile(log, update.file(FAILED_LOG))
                        lines.append(f"The whole log is {folder.path / FAILED_LOG}.")
                    if self.known and not (folder.path / PLAN).exists():
                        add_plan(update, self.known)
                        lines.append(f"The staged method's result is {folder.path / PLAN}.")
            if not given.path.is_relative_to(self.scratch):
                lines.append(f"The model is still in {given.path}.")
            raise type(error)("\n".join(lines)) from None

    def _keep(self, plan: Plan, given: GivenModel | None = None) -> Plan:
        plan = replace(plan, timings={phase: round(t, 4) for phase, t in plan.timings.items()})
        if self.out is not None:
            with RunFolder(
                self.out, plan.instance, [given.path] if given else []
            ).update() as update:
                add_plan(update, plan)
                if given:
                    shutil.copyfile(self.scratch / LOG, update.file(LOG))
        return plan
