"""CBC, through the `cbc` program."""

import re
from dataclasses import replace

from ringgroom.milp.answer import Answer
from ringgroom.solvers.attempt import Attempt, Update
from ringgroom.solvers.program import RESULT, output_of, run_program, stated_version
from ringgroom.solvers.settings import as_text, settings_of

_NUMBER = r"(-?\d[\d.]*(?:e[-+]\d+)?)"
_FOUND = re.compile(rf"Cbc00(?:04|12|16)I Integer solution of {_NUMBER}")
_SEARCHING = re.compile(rf"Cbc0010I .* {_NUMBER} best solution, best possible {_NUMBER}")
_FINAL_BOUND = re.compile(rf"Lower bound:\s+{_NUMBER}")
_REFUSAL = re.compile(
    r"(No match|Multiple matches|Short match|<?Possible options).*|.*(is illegal|valid range).*"
)
_GAP_OPTION = re.compile(r"ratio|allow", re.I)


def program_version(program: str) -> str | None:
    return stated_version([program, "-quit"])


def with_program(attempt: Attempt, program: str) -> Answer | None:
    solver = attempt.solver
    seed = None if solver.seed is None else solver.seed + 1  # 0 would mean the time of day
    # With any `-threads`, even 1, it starts its parallel search.
    threads = None if solver.threads == 1 else solver.threads
    ours = {
        **attempt.exact_settings(),
        "threads": threads,
        "randomCbcSeed": seed,
        "randomSeed": seed,
    }
    arguments = [program, attempt.model.name, "-timeMode", "elapsed"]
    arguments += ["-seconds", as_text(attempt.seconds_left())]
    for option, value in settings_of(solver, ours, ("off", "on")).items():
        words = [f"-{option.lstrip('-')}", value]
        # It skips what it cannot use, and solves all the same.
        if option in solver.options and (
            refusal := _REFUSAL.search(output_of([program, *words, "-quit"]))
        ):
            raise attempt.bad_option(option, value, refusal[0])
        arguments += words
    if attempt.start:
        arguments += ["-mipstart", attempt.write_start()]
    # A fuller log also shows the searches inside heuristics, whose bounds are not the model's.
    plain_log = not any(option.lower().lstrip("-").startswith("log") for option in solver.options)

    def follow(line: str) -> None:
        if found := _FOUND.match(line):
            attempt.send(Update(objective=float(found[1])))
        elif plain_log and (found := _SEARCHING.match(line)):
            bound = min(float(found[1]), float(found[2]))
            attempt.send(Update(bound=bound - 1e-7 * abs(bound)))  # rounded to 8 digits
        elif found := _FINAL_BOUND.match(line):
            attempt.send(Update(bound=float(found[1]) - 0.0005))  # rounded to 3 decimals

    solution = run_program(attempt, [*arguments, "-solve", "-solu", RESULT], follow).read()
    if solution is None:
        return None
    if attempt.was_cut_off():  # it calls a model infeasible if time ends in its preprocessing
        return replace(solution, status="time limit", infeasible=False)
    exact = solver.gap == 0 and not any(map(_GAP_OPTION.search, solver.options))
    if exact and solution.status == "Optimal":
        return replace(solution, proved=True, bound=solution.objective)
    return solution
