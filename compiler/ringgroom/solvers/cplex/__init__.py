"""CPLEX, and the status codes that its package and its files share."""

OPTIMAL, WITHIN_GAP = 101, 102
INFEASIBLE = (103, 119)
