"""Reads the solution file of any solver. The content tells the format: `.sol` names many."""

import re
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from ringgroom._base.errors import InputError
from ringgroom.milp.answer import Answer
from ringgroom.milp.solutions.text import Text

__all__ = ["read_solution_file"]


class _Format(Protocol):
    START: re.Pattern[bytes]

    def parse(self, text: Text) -> Answer: ...


# Modules of this package, each imported when its turn comes.
_FORMATS = (
    "highs_raw",
    "highs_pretty",
    "cbc",
    "glpk_raw",
    "glpk_report",
    "scip",
    "any_json",
    "cplex",
    "xpress",
    "pairs",  # last: it asks least of a file
)
_MODEL = re.compile(rb"^(ROWS|Subject To)[ \t]*$", re.M)
_FIRST_WORD = re.compile(rb"\S")


def read_solution_file(path: Path) -> Answer:
    """What the file says, unchecked against any model."""
    text = Text.read(path)
    first = _FIRST_WORD.search(text.data)
    if first is None:
        raise InputError(f"{path}: the file is empty")
    if _MODEL.search(text.data, 0, 100_000):
        raise InputError(f"{path}: this is a model file, not a solver's solution")
    for module in _FORMATS:
        file_format = cast(_Format, import_module(f"{__package__}.{module}"))
        if file_format.START.match(text.data, first.start(), first.start() + 100_000):
            return file_format.parse(text)
    raise text.error(
        first.start(),
        f"not a known solution format: it starts with {text.line(first.start())!r}. Known are "
        "those of HiGHS, CBC, GLPK, SCIP, Gurobi, COPT, CPLEX and Xpress (.slx), "
        "and `name value` lines",
    )
