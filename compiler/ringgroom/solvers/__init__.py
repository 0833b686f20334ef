"""Solves a model file with any solver. Knows nothing of rings, and imports no solver itself."""

from ringgroom.solvers.catalogue import NAMES
from ringgroom.solvers.job import Job, Progress, Solver
from ringgroom.solvers.running import require, run

__all__ = ["NAMES", "Job", "Progress", "Solver", "require", "run"]
