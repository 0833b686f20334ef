"""OR-Tools CP-SAT, which works in whole numbers."""
