"""How each solver reads a model file and does no more."""

import subprocess
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from shutil import which
from typing import Any

from measuring import Work

# By the solver's name: its package, and what is called with that package and the file's name.
_PACKAGES: dict[str, tuple[str, Callable[[Any, str], object]]] = {
    "HiGHS": ("highspy", lambda highspy, file: highspy.Highs().readModel(file)),
    "SCIP": ("pyscipopt", lambda scip, file: scip.Model().readProblem(file)),
    "Gurobi": ("gurobipy", lambda gurobipy, file: gurobipy.read(file)),
    "CPLEX": ("cplex", lambda cplex, file: cplex.Cplex(file)),
    "Xpress": ("xpress", lambda xpress, file: xpress.problem().readProb(file)),
}
_PROGRAMS = {"CBC": "cbc", "GLPK": "glpsol"}


def installed() -> list[str]:
    packages = [name for name, (package, _) in _PACKAGES.items() if find_spec(package)]
    return packages + [name for name, program in _PROGRAMS.items() if which(program)]


def job(name: str, model: Path, _: Path) -> Work:
    if name in _PACKAGES:
        package, read = _PACKAGES[name]
        return partial(read, import_module(package), str(model))
    glpk_format = "--lp" if model.suffix == ".lp" else "--freemps"
    arguments = [model, "-quit"] if name == "CBC" else [glpk_format, model, "--check"]
    return partial(subprocess.run, [_PROGRAMS[name], *arguments], check=True)
