"""Simulated annealing over the virtual topology and the routes, compiled with numba."""
