"""From stored things to plans, and from plans to reports."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from time import perf_counter

from ringgroom._base.errors import InputError
from ringgroom._base.files import StrPath, read_bytes
from ringgroom._base.interrupts import catching_interrupt
from ringgroom._base.limits import DEFAULT_MAX_NONZEROS, MAX_PLAN_BYTES
from ringgroom.api.checkpoints import save_result
from ringgroom.api.instances import Source, is_model_file
from ringgroom.api.model_files import identify, is_same_file, open_model
from ringgroom.api.solution_check import Judge
from ringgroom.formulations.formulation import constant_name
from ringgroom.milp.answer import Solution
from ringgroom.milp.solutions import read_solution_file
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan, parse_plan
from ringgroom.runs import RunFolder, Update, is_run, open_run
from ringgroom.search.settings import Settings
from ringgroom.verifier import verified, violations


def read_plan(path: StrPath) -> Plan:
    """The verified plan in a plan file, a run's folder or an archive."""
    if not _is_stored_run(path):
        return verified(_plan_file(Path(path)), str(path))
    with open_run(path) as run:
        plan = run.plan()
        run.check_whole(plan)
        if plan:
            return plan
    raise InputError(f"{path} holds no plan; solve it, or give a solver's solution file as well")


def verify(subject: Plan | StrPath) -> list[str]:
    """What is wrong with a plan, a plan file, a run's folder or an archive. No solver runs."""
    if isinstance(subject, Plan):
        return violations(subject)
    if not _is_stored_run(subject):
        return violations(_plan_file(Path(subject)))
    with open_run(subject) as run:
        return run.problems()


def report(plan: Plan | StrPath, out: StrPath) -> Path:
    """Write a plan, or a stored one, and its reports into `out`. Returns the path of the page."""
    plan = plan if isinstance(plan, Plan) else read_plan(plan)
    save_result(RunFolder(out, plan.instance), verified(plan))
    return Path(out, "report.html")


def read_solution(
    model: StrPath,
    solution: StrPath,
    *,
    instance: Source | None = None,
    out: StrPath | None = None,
    max_nonzeros: int = DEFAULT_MAX_NONZEROS,
) -> Plan:
    """The verified plan in any solver's solution file.

    `model` is the model file, or a run that holds it. `instance` is needed only if the model's
    header comments were stripped. With `out`, that folder gets the reports and both files.
    A solution that fails a check raises `VerificationError`.
    """
    began, solution = perf_counter(), Path(solution)
    if is_model_file(solution):
        raise InputError(f"{solution} is a model; give the model first, and then its solution")
    said, settings = read_solution_file(solution), Settings(max_nonzeros=max_nonzeros)
    with _model_for(Path(model), said.point) as path:
        given = open_model(path, instance, settings)

        def keep_both_files(update: Update) -> None:
            given.copy_into(update, folder.path)
            _keep_solution(update, solution, folder.path)

        with catching_interrupt() as interrupted:
            plan = Judge(given, "file", interrupted, settings).plan(said, str(solution))
            plan = replace(plan, timings={"read": perf_counter() - began})
            if out is not None:
                folder = RunFolder(out, plan.instance, inputs=[path, solution])
                save_result(folder, plan, keep_both_files)
    return plan


def model_instance(model: Path) -> Instance:
    """The instance that a model file, or a run, is of."""
    if _is_stored_run(model):
        with open_run(model) as run:
            return run.instance()
    return identify(model, None)[0]


def _is_stored_run(path: StrPath) -> bool:
    return is_run(path) or Path(path).is_dir() or Path(path).suffix == ".zip"


def _plan_file(path: Path) -> Plan:
    if is_model_file(path):
        raise InputError(f"{path} is a model, not a plan; `report MODEL SOLUTION` makes its plan")
    content = read_bytes(path, MAX_PLAN_BYTES)
    if b"{" not in content[:4096]:
        raise InputError(
            f"{path} is {'not a plan' if content else 'empty'}; `solve` makes a plan from traffic, "
            "and `report MODEL SOLUTION` from a solver's solution"
        )
    return parse_plan(content, str(path))


@contextmanager
def _model_for(path: Path, point: Solution | None) -> Iterator[Path]:
    """The model itself; or, of a run's models, the one that the point looks to be of."""
    if not _is_stored_run(path):
        yield path
        return
    with open_run(path) as run:
        instance = run.instance()
        run.check_whole()
        models = {name: entry.model for name, entry in run.entries.items() if entry.model}
        if not models:
            raise InputError(f"{path} holds no model file")

        def matches(name: str) -> bool:
            size = models[name]
            if point is None or point.names is None:
                return point is None or len(point.values) == size.columns + 1
            return constant_name(instance, size.formulation) in point.names

        yield run.file(max(models, key=matches))


def _keep_solution(update: Update, solution: Path, folder: Path) -> None:
    suffix = solution.suffix if solution.suffix[1:].isalnum() and solution.suffix.isascii() else ""
    name = f"solution{suffix[:12] or '.txt'}"
    if solution.is_file() and not is_same_file(solution, folder / name):
        shutil.copyfile(solution, update.file(name))
