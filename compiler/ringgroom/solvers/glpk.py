"""GLPK, through the `glpsol` program.

An interrupt kills it, so it saves each better solution to a file, which is passed on at once.
"""

import math
import re
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ringgroom._base.errors import InputError
from ringgroom._base.files import write_chunks
from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions import read_solution_file
from ringgroom.milp.solutions.glpk_raw import OPTIMAL
from ringgroom.milp.starts import start_file
from ringgroom.solvers.attempt import Attempt, Update
from ringgroom.solvers.program import RESULT, output_of, run_program, stated_version
from ringgroom.solvers.settings import settings_of

_SAVING = re.compile(r"Writing MIP solution to '(better\d+\.sol)'")
_BOUND = re.compile(r"\+ *\d+: .* >= +(-?\d\S+)")


def program_version(program: str) -> str | None:
    return stated_version([program, "--version"])


def with_program(attempt: Attempt, program: str) -> Answer | None:
    attempt.lacks_threads()
    if attempt.solver.seed is not None:
        attempt.warn("GLPK has no seed; it is ignored")
    model = ["--freemps" if attempt.model.suffix == ".mps" else "--lp", attempt.model.name]
    options = _options(attempt, program)
    if attempt.start:
        checked = run_program(attempt, [program, *model, "--check", "--wglp", "model.glp"])
        if checked.code:
            return checked.read()
        # With its presolver on, it returns zeros as "optimal" if it cannot better the start.
        options += ["--nointopt", "--use", _write_start(attempt, attempt.start)]
    saving = None

    def follow(line: str) -> None:
        nonlocal saving
        if found := _SAVING.match(line):
            saving = attempt.scratch / found[1]
        elif saving and line.endswith("lines were written"):
            _pass_on(attempt, saving)
            saving = None
        elif found := _BOUND.match(line):
            bound = float(found[1])
            attempt.send(Update(bound=bound - 1e-9 * abs(bound)))  # rounded to 10 digits

    limit = ["--tmlim", str(math.ceil(attempt.seconds_left()))]
    arguments = [program, *model, *limit, *options, "--save", "better*.sol", "-w", RESULT]
    solution = run_program(attempt, arguments, follow).read()
    if solution and solution.status == OPTIMAL:  # we know, as a reader cannot, who wrote it
        return replace(solution, proved=True, bound=solution.objective)
    return solution


def _pass_on(attempt: Attempt, saved: Path) -> None:
    for _ in range(50):  # it says "written" just before it closes the file
        with suppress(InputError, OSError):
            better = read_solution_file(saved)
            attempt.send(Update(better.objective, point=better.point))
            saved.unlink()
            return
        time.sleep(0.01)


def _options(attempt: Attempt, program: str) -> list[str]:
    """An option that takes no value is given as true."""
    arguments = []
    settings = settings_of(attempt.solver, attempt.exact_settings(), ("false", "true"))
    for option, value in settings.items():
        words = [f"--{option.lstrip('-')}", *([] if value in ("", "true", "false") else [value])]
        if option in attempt.solver.options:
            # It reads its arguments in order, and so gets to `--version` only if they are good.
            answer = output_of([program, attempt.model.name, *words, "--version"])
            if "Copyright" not in answer:
                raise attempt.bad_option(option, value, answer)
        if value != "false":
            arguments += words
    return arguments


def _write_start(attempt: Attempt, start: Solution) -> str:
    """GLPK takes the start's cost on trust, so compute it from its own copy of the model."""
    model = (attempt.scratch / "model.glp").read_bytes()
    rows, columns = map(int, model.split(maxsplit=5)[3:5])
    if columns != len(start.values):
        raise attempt.failure("the start does not have the columns that it read")
    costs = (
        np.array(re.findall(rb"\na 0 (\d+) (\S+)", model), np.bytes_).reshape(-1, 2).astype(float)
    )
    values = np.concatenate([[1.0], start.values])  # column 0 is a constant
    objective = float(costs[:, 1] @ values[costs[:, 0].astype(int)])
    write_chunks(attempt.scratch / "start.sol", [start_file("glpk", start, objective, rows)])
    attempt.send(Update(objective, point=start))
    return "start.sol"
