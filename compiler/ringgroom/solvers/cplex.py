"""CPLEX, through its Python package or the interactive `cplex` program."""

import math
import re

from ringgroom.milp.answer import Answer
from ringgroom.milp.solutions.cplex import INFEASIBLE
from ringgroom.solvers.attempt import Attempt
from ringgroom.solvers.program import RESULT, run_program, stated_version
from ringgroom.solvers.settings import like, settings_of

_OPTIMAL = (101, 102)
_NO_SOLUTION = re.compile(r"MIP - (Integer infeasible|.*no integer solution)")


def package_version() -> str:
    import cplex

    return str(cplex.Cplex().get_version())


def with_package(attempt: Attempt) -> Answer:
    import cplex

    model = cplex.Cplex()
    print(f"CPLEX {model.get_version()}")
    model.read(attempt.model.name)
    attempt.loaded(model.variables.get_names())
    if attempt.start:
        model.MIP_starts.read(attempt.write_start())
    for option, value in _settings(attempt).items():
        with attempt.setting(option, value):
            parameter = model.parameters
            for word in option.split("."):
                parameter = getattr(parameter, word, None)
            if not hasattr(parameter, "set"):
                raise ValueError("it has no such parameter; names are like mip.strategy.search")
            parameter.set(like(parameter.type()(), value))

    class Watch(cplex.callbacks.MIPInfoCallback):  # type: ignore[misc]
        kept = math.inf

        def __call__(self) -> None:
            if self.has_incumbent() and self.get_incumbent_objective_value() < Watch.kept:
                Watch.kept = self.get_incumbent_objective_value()
                attempt.found(self.get_incumbent_values(), Watch.kept)
            attempt.report(Watch.kept, self.get_best_objective_value())

    model.register_callback(Watch)
    attempt.stop_with(model.use_aborter(cplex.Aborter()).abort)
    model.solve()
    answer = model.solution
    infeasible = answer.get_status() in INFEASIBLE
    has_point = answer.get_solution_type() != answer.type.none and answer.is_primal_feasible()
    return attempt.result(
        answer.get_status_string(),
        (answer.get_values(), answer.get_objective_value()) if has_point else None,
        None if infeasible else answer.MIP.get_best_objective(),
        optimal=answer.get_status() in _OPTIMAL,
        infeasible=infeasible,
    )


def program_version(program: str) -> str | None:
    return stated_version([program, "-c", "quit"])


def with_program(attempt: Attempt, program: str) -> Answer | None:
    settings = _settings(attempt).items()
    commands = [f"set {option.replace('.', ' ')} {value}" for option, value in settings]
    commands.append(f"read {attempt.model.name}")
    if attempt.start:
        commands.append(f"read {attempt.write_start()}")
    commands += ["optimize", f"write {RESULT}", "quit"]
    empty: list[str] = []  # with no solution it writes no file, and only the log tells why
    ended = run_program(
        attempt,
        [program, "-c", *commands],
        lambda line: empty.extend(_NO_SOLUTION.findall(line)),
        refusal=r"(Command|Parameter|Option) .* does not exist|(Bad|Invalid) value",
    )
    if empty:
        return Answer(attempt.title, empty[0], infeasible=empty[0] == "Integer infeasible")
    return ended.read()


def _settings(attempt: Attempt) -> dict[str, str]:
    ours = {
        "timelimit": attempt.seconds_left(),
        **attempt.exact_settings(),
        "threads": attempt.solver.threads,
        "randomseed": attempt.solver.seed,
    }
    return settings_of(attempt.solver, ours)
