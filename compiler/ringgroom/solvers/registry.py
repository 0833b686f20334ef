"""The solvers that we know. The module of each is imported only when it is needed."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, cast

from ringgroom._base.errors import InputError

if TYPE_CHECKING:
    from ringgroom.solvers.harness.base_adapter import Adapter

# The module with a solver's ADAPTER (None if we cannot run it), and that with its FORMATS.
_MODULES = {
    "highs": ("highs.highs_adapter", "highs.highs_solutions"),
    "cbc": ("cbc", "cbc"),
    "glpk": ("glpk.glpk_adapter", "glpk.glpk_solutions"),
    "scip": ("scip", "scip"),
    "cpsat": ("cpsat.cpsat_adapter", "cpsat.cpsat_solutions"),
    "lp_solve": (None, "lp_solve"),
    "python-mip": (None, "python_mip"),
    "pulp": (None, "pulp"),
    "copt": (None, "copt"),
    "gurobi": ("gurobi", "gurobi"),
    "cplex": ("cplex.cplex_adapter", "cplex.cplex_solutions"),
    "xpress": ("xpress", "xpress"),
}
NAMES = tuple(name for name, (adapter, _) in _MODULES.items() if adapter)


def known(name: str) -> str:
    if name not in NAMES:
        hint = "; in `compare`, repeat --solver for each" * ("," in str(name))
        raise InputError(f"unknown solver {name!r}; choose from {', '.join(NAMES)}{hint}")
    return name


def look_up(name: str) -> "Adapter":
    return cast("Adapter", import_module(f"{__package__}.{_MODULES[known(name)][0]}").ADAPTER)


def parsers() -> Iterator[ModuleType]:
    """Each module with FORMATS, imported when its turn comes."""
    for _, module in _MODULES.values():
        yield import_module(f"{__package__}.{module}")
    yield import_module(f"{__package__}.exchange.name_value")  # last: it asks least of a file
