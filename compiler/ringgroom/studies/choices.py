"""Tries what was asked for on a tiny ring, so that a misspelling does not cost an hour.

That also pays for the imports which would otherwise be timed as part of the first run.
"""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from tempfile import TemporaryDirectory

import ringgroom
from ringgroom._base.errors import InputError, SolverError, VerificationError
from ringgroom._base.wording import distinct, excerpt

STAGED = "staged"


def scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="ringgroom-", ignore_cleanup_errors=True)


@cache
def every_formulation(format_: str) -> tuple[str, ...]:
    with scratch() as folder:
        models = ringgroom.compile(ringgroom.generate(3), folder, formats=format_)
    return tuple(model.formulation for model in models)


def chosen_formulations(asked: Iterable[str] | str, format_: str) -> list[str]:
    names, known = distinct(asked, "formulation"), (*every_formulation(format_), STAGED)
    for name in names:
        if name not in known:
            raise InputError(
                f"there is no formulation {excerpt(name)}; choose from {', '.join(known)}"
            )
    return names


def chosen_solvers(asked: Iterable[str] | str) -> list[str]:
    names = distinct(asked, "solver")
    for name in names:
        if name != "highs":
            with suppress(SolverError, VerificationError):  # its rows will tell of that
                solver = ringgroom.Solver(name, time_limit=5, threads=1)
                ringgroom.solve(
                    ringgroom.generate(3), formulation="compact", solver=solver, start=False
                )
    return names
