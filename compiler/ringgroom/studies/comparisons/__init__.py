"""Formulations and solvers, timed against each other."""
