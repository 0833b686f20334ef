"""The default method: plans from heuristics and relaxations, until one meets a lower bound."""
