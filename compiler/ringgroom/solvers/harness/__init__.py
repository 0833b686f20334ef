"""Runs any solver in a child process, keeps its clock, and cleans up after it."""
