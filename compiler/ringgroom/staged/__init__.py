"""The fast exact method: plans from heuristics and relaxations, until one meets a lower bound."""

from ringgroom.staged.method import StagedSolve, solve_staged

__all__ = ["StagedSolve", "solve_staged"]
