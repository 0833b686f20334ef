"""Gurobi, through gurobipy or the `gurobi_cl` program."""

from typing import Any

from ringgroom.milp.answer import Answer
from ringgroom.milp.solutions.gurobi_json import INFEASIBLE, status_text
from ringgroom.solvers.attempt import Attempt
from ringgroom.solvers.program import run_program, stated_version
from ringgroom.solvers.settings import like, settings_of


def package_version() -> str:
    import gurobipy

    return ".".join(map(str, gurobipy.gurobi.version()))


def with_package(attempt: Attempt) -> Answer:
    import gurobipy

    model = gurobipy.read(attempt.model.name)
    columns = model.getVars()
    attempt.loaded(model.getAttr("VarName", columns))
    if attempt.start:
        model.setAttr("Start", columns, attempt.start_values().tolist())
    for option, value in _settings(attempt).items():
        with attempt.setting(option, value):
            _set(model, option, value)
    codes = gurobipy.GRB.Callback

    def watch(_: Any, where: int) -> None:
        if where == codes.MIPSOL:
            attempt.found(model.cbGetSolution(columns), model.cbGet(codes.MIPSOL_OBJ))
        elif where == codes.MIP:
            attempt.report(model.cbGet(codes.MIP_OBJBST), model.cbGet(codes.MIP_OBJBND))

    attempt.stop_with(model.terminate)
    model.optimize(watch)
    return attempt.result(
        status_text(model.Status),
        (model.getAttr("X", columns), model.ObjVal) if model.SolCount else None,
        getattr(model, "ObjBound", None),
        optimal=model.Status == gurobipy.GRB.OPTIMAL,
        infeasible=model.Status in INFEASIBLE,
    )


def program_version(program: str) -> str | None:
    return stated_version([program, "--version"])


def with_program(attempt: Attempt, program: str) -> Answer | None:
    arguments = [program, *(f"{option}={value}" for option, value in _settings(attempt).items())]
    if attempt.start:
        arguments.append(f"InputFile={attempt.write_start()}")
    arguments += ["ResultFile=result.json", attempt.model.name]
    refusal = r"(?i)unknown parameter|(unable to|failed to) set parameter"
    return run_program(attempt, arguments, refusal=refusal).read("result.json")


def _settings(attempt: Attempt) -> dict[str, str]:
    ours = {
        "TimeLimit": attempt.seconds_left(),
        **attempt.exact_settings(),
        "Threads": attempt.solver.threads,
        "Seed": attempt.solver.seed,
    }
    return settings_of(attempt.solver, ours)


def _set(model: Any, option: str, text: str) -> None:
    """Gurobi itself skips an unknown name, and moves a value into range."""
    about = model.getParamInfo(option)
    if about is None:
        raise ValueError("it has no such parameter")
    _, kind, _, lowest, highest, _ = about
    value = like(kind(), text)
    if kind is not str and not lowest <= value <= highest:
        raise ValueError(f"it should be from {lowest} to {highest}")
    model.setParam(option, value)
