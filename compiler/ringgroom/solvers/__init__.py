"""Solves a model file with any solver. Knows nothing of rings, and imports no solver itself."""

from ringgroom.solvers.availability import SolverInfo, list_solvers
from ringgroom.solvers.job import Job, Progress, Solver
from ringgroom.solvers.registry import NAMES
from ringgroom.solvers.supervisor import require, run

__all__ = ["NAMES", "Job", "Progress", "Solver", "SolverInfo", "list_solvers", "require", "run"]
