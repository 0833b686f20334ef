"""Solves a model file with any solver. Knows nothing of rings, and imports no solver itself."""

from ringgroom.solvers.catalogue import NAMES
from ringgroom.solvers.job import Job, Progress, Solver
from ringgroom.solvers.listing import SolverInfo, list_solvers
from ringgroom.solvers.running import require, run

__all__ = ["NAMES", "Job", "Progress", "Solver", "SolverInfo", "list_solvers", "require", "run"]
