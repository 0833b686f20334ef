"""HiGHS, the bundled solver."""
