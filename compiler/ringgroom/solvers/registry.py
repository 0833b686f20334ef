"""The solvers that we know, and the route by which each can be run here."""

import importlib.util
import shutil
from dataclasses import dataclass
from pathlib import Path

from ringgroom._base.errors import InputError, SolverError


@dataclass(frozen=True)
class Entry:
    """A solver. Its adapter is the module of the same name in this package.

    `oldest` is the first version of the package that has all that the adapter calls.
    """

    name: str
    title: str
    package: str | None
    program: str
    how_to_get: str
    oldest: tuple[int, ...] = ()

    @property
    def adapter(self) -> str:
        return f"{__package__}.{self.name}" + (".adapter" if self.name == "highs" else "")

    def has_package(self) -> bool:
        spec = importlib.util.find_spec(self.package) if self.package else None
        return bool(spec and spec.origin)  # a mere folder of that name has no origin

    def find_program(self) -> str | None:
        found = shutil.which(self.program)
        return str(Path(found).absolute()) if found else None

    def require(self) -> None:
        if not self.has_package() and not self.find_program():
            raise SolverError(f"{self.title} is not installed. To get it: {self.how_to_get}")


_ENTRIES = [
    Entry("highs", "HiGHS", "highspy", "highs", "pip install highspy"),
    Entry("cbc", "CBC", None, "cbc", "apt install coinor-cbc, or brew install cbc"),
    Entry("glpk", "GLPK", None, "glpsol", "apt install glpk-utils, or brew install glpk"),
    Entry("scip", "SCIP", "pyscipopt", "scip", "pip install pyscipopt"),
    Entry("gurobi", "Gurobi", "gurobipy", "gurobi_cl", "pip install gurobipy"),
    Entry("cplex", "CPLEX", "cplex", "cplex", "pip install cplex"),
    Entry("xpress", "Xpress", "xpress", "optimizer", "pip install xpress", (9, 8)),
]
NAMES = tuple(entry.name for entry in _ENTRIES)


def look_up(name: str) -> Entry:
    if name not in NAMES:
        raise InputError(f"unknown solver {name!r}; choose from {', '.join(NAMES)}")
    return _ENTRIES[NAMES.index(name)]
