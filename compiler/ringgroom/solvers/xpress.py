"""Xpress, through its Python package or the console program `optimizer`."""

import re
import warnings
from dataclasses import replace
from importlib import import_module
from typing import Any

from ringgroom.milp.answer import Answer, finite
from ringgroom.solvers.attempt import Attempt
from ringgroom.solvers.program import run_program, stated_version
from ringgroom.solvers.settings import like, settings_of

_SUMMARY = re.compile(r"summary: (\d+) (\S+) (\S+)")
# The values of the attribute MIPSTATUS that say more than "no solution".
_FEASIBLE, _INFEASIBLE, _OPTIMAL = 4, 5, 6
_STATUSES = {_FEASIBLE: "feasible", _INFEASIBLE: "infeasible", _OPTIMAL: "optimal"}


def package_version() -> str:
    import xpress

    return str(xpress.__version__)


def with_package(attempt: Attempt) -> Answer:
    xpress: Any = import_module("xpress")  # its type stubs lack half of it
    warnings.simplefilter("ignore", xpress.LicenseWarning)
    model = xpress.problem()
    model.readProb(attempt.model.name)
    names = model.getNameList(xpress.Namespaces.COLUMN, 0, model.attributes.cols - 1)
    attempt.loaded(names)
    if attempt.start:
        model.readSlxSol(attempt.write_start())
    for option, value in _settings(attempt).items():
        with attempt.setting(option, value):
            model.setControl(option.lower(), like(model.getControl(option.lower()), value))

    def keep(search: Any, _: None) -> None:
        attempt.found(search.getCallbackSolution(), search.attributes.mipobjval)

    def watch(search: Any, _: None) -> None:
        attempt.report(None, search.attributes.bestbound)

    model.addIntsolCallback(keep)
    model.addMiplogCallback(watch)
    attempt.stop_with(lambda: model.interrupt(xpress.StopType.USER))
    model.optimize()
    code = int(model.attributes.mipstatus)
    has_point = code in (_FEASIBLE, _OPTIMAL)
    return attempt.result(
        _STATUSES.get(code, "no solution"),
        (model.getSolution(), model.attributes.mipobjval) if has_point else None,
        model.attributes.bestbound,
        optimal=code == _OPTIMAL,
        infeasible=code == _INFEASIBLE,
    )


def program_version(program: str) -> str | None:
    return stated_version([program])


def with_program(attempt: Attempt, program: str) -> Answer | None:
    """Its file has no status, so the script prints one."""
    script = [f"readprob {attempt.model.name}"]
    script += [f"{option.upper()}={value}" for option, value in _settings(attempt).items()]
    if attempt.start:
        script.append(f"readslxsol {attempt.write_start()}")
    script += ["mipoptimize", "writeslxsol result.slx"]
    script += ['puts "summary: $MIPSTATUS $MIPOBJVAL $BESTBOUND"', "quit", ""]
    summaries: list[tuple[str, str, str]] = []
    ended = run_program(
        attempt,
        [program],
        lambda line: summaries.extend(_SUMMARY.findall(line)),
        script="\n".join(script),
        refusal=r"invalid command name|Invalid (control|value)",
    )
    if not summaries:
        if attempt.wants_stop.is_set():
            return None
        raise attempt.failure("it ended without a status")
    code, objective, bound = int(summaries[0][0]), *map(float, summaries[0][1:])
    status = _STATUSES.get(code, "no solution")
    if code not in (_FEASIBLE, _OPTIMAL):
        return Answer(attempt.title, status, infeasible=code == _INFEASIBLE)
    solution = ended.read("result.slx")
    return solution and replace(solution, status=status, objective=objective, bound=finite(bound))


def _settings(attempt: Attempt) -> dict[str, str]:
    ours = {
        "timelimit": attempt.seconds_left(),
        **attempt.exact_settings(),
        "threads": attempt.solver.threads,
        "randomseed": attempt.solver.seed,
    }
    return settings_of(attempt.solver, ours)
