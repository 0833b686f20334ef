"""Reads the solution file of any solver. The content tells the format: `.sol` names many.

A parser's FORMATS maps a pattern for a file's opening to the function that reads such a file.
That function returns None if the file proves to be another solver's.
"""

import re
from pathlib import Path

from ringgroom._base.errors import InputError
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.solution_text import SolutionText
from ringgroom.solvers.registry import parsers


def read_solution_file(path: Path) -> Answer:
    """What the file says, unchecked against any model."""
    text = SolutionText.read(path)
    first = text.search(rb"\S")
    if first is None:
        raise InputError(f"{path}: the file is empty")
    if text.search(rb"(?m)^(ROWS|Subject To)[ \t]*$", 0, 100_000):
        raise InputError(f"{path}: this is a model file, not a solver's solution")
    start = first.start()
    for parser in parsers():
        for opening, read in parser.FORMATS.items():
            if re.compile(opening).match(text.data, start, start + 100_000):
                answer: Answer | None = read(text)
                if answer:
                    return answer
    if first[0] == b"{":
        raise InputError(
            f"{path}: this JSON is not a Gurobi solution, nor a COPT one. From another solver, "
            "ask for a file of `name value` lines"
        )
    raise text.error(
        start,
        f"not a known solution format: it starts with {text.line(start)!r}. Known are "
        "those of HiGHS, CBC, GLPK, SCIP, Gurobi, COPT, CPLEX and Xpress (.slx), "
        "and `name value` lines",
    )
