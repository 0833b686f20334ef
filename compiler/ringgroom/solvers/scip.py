"""SCIP, through PySCIPOpt or the `scip` program."""

from typing import Any

from ringgroom._base.files import write_text
from ringgroom.milp.answer import Answer
from ringgroom.milp.solutions.scip import INFEASIBLE
from ringgroom.solvers.attempt import Attempt
from ringgroom.solvers.program import RESULT, run_program, stated_version
from ringgroom.solvers.settings import like, options_file, settings_of


def package_version() -> str:
    import pyscipopt

    model = pyscipopt.Model()
    return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"


def with_package(attempt: Attempt) -> Answer:
    import pyscipopt

    attempt.lacks_threads()
    model = pyscipopt.Model()
    model.printVersion()
    model.readProblem(attempt.model.name)
    columns = model.getVars()
    attempt.loaded([column.name for column in columns])
    if attempt.start:
        model.readProblem(attempt.write_start())
    known = model.getParams()
    for option, value in _settings(attempt).items():
        if option not in known:
            raise attempt.bad_option(option, value, "it has no such parameter")
        with attempt.setting(option, value):
            model.setParam(option, like(known[option], value))

    def best() -> tuple[list[float], float]:
        point = model.getBestSol()
        return [model.getSolVal(point, column) for column in columns], model.getSolObjVal(point)

    def watch(*_: Any) -> None:
        attempt.report(model.getPrimalbound(), model.getDualbound())

    events = pyscipopt.SCIP_EVENTTYPE
    model.attachEventHandlerCallback(
        lambda *_: attempt.found(*best()), [events.BESTSOLFOUND], "keep"
    )
    model.attachEventHandlerCallback(watch, [events.LPSOLVED, events.NODESOLVED], "watch")
    attempt.stop_with(model.interruptSolve)
    model.optimizeNogil()
    status = model.getStatus()
    return attempt.result(
        status,
        best() if model.getNSols() else None,
        model.getDualbound(),
        optimal=status == "optimal",
        infeasible=status in INFEASIBLE,
    )


def program_version(program: str) -> str | None:
    return stated_version([program, "--version"])


def with_program(attempt: Attempt, program: str) -> Answer | None:
    attempt.lacks_threads()
    write_text(attempt.scratch / "options.set", options_file(_settings(attempt)))
    commands = [f"read {attempt.model.name}"]
    if attempt.start:
        commands.append(f"read {attempt.write_start()}")
    commands += ["optimize", f"write solution {RESULT}", "quit"]
    arguments = [program, "-s", "options.set", "-c", " ".join(commands)]
    return run_program(attempt, arguments, refusal=r"unknown parameter|ERROR.* parameter").read()


def _settings(attempt: Attempt) -> dict[str, str]:
    ours = {
        "limits/time": attempt.seconds_left(),
        **attempt.exact_settings(),
        "randomization/randomseedshift": attempt.solver.seed,
    }
    return settings_of(attempt.solver, ours, ("FALSE", "TRUE"))
