"""Comparisons and sweeps: many solves through the public API, and what they add up to."""
