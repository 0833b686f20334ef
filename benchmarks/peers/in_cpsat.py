"""OR-Tools CP-SAT on a model file: python in_cpsat.py MODEL SOLUTION SECONDS WORKERS"""

import sys
from pathlib import Path

from ortools.linear_solver.python import model_builder

if __name__ == "__main__":
    path, solution, seconds, workers = sys.argv[1:]
    model, solver = model_builder.Model(), model_builder.Solver("sat")
    model.import_from_mps_file(path)
    solver.set_time_limit_in_seconds(float(seconds))
    solver.set_solver_specific_parameters(f"num_workers:{workers}")
    if solver.solve(model).name in ("OPTIMAL", "FEASIBLE"):
        lines = (
            f"{column.name} {round(solver.value(column))}\n" for column in model.get_variables()
        )
        Path(solution).write_text("".join(lines))
    else:
        Path(solution).write_text("=infeas=\n")  # which in this form means only "no solution"
