"""Solution files that HiGHS really wrote, for a model too large for it to solve in a benchmark."""

from pathlib import Path

import highspy
import numpy as np

import ringgroom
from peers.checking import loaded
from ringgroom.formulations import build


def write_solutions(instance: ringgroom.Instance, model: Path) -> dict[str, Path]:
    """Two solutions of the `original` model in a file, beside it, from an optimal plan."""
    plan = ringgroom.solve(instance)
    if plan.status != "optimal":
        raise RuntimeError(f"the plan to start from is {plan.status}, not optimal")
    x = np.append(build(instance, "original").encode(plan), 1.0)
    highs, start = loaded(model), highspy.HighsSolution()
    start.col_value = x.tolist()
    highs.setSolution(start)
    highs.setOptionValue("time_limit", 0.0)
    highs.run()
    highs.writeSolution(str(unbounded := model.with_suffix(".start.sol")), 0)

    # With the columns fixed, HiGHS states a bound at once. It is true, as the plan is optimal.
    highs.changeColsBounds(len(x), np.arange(len(x)), x, x)
    highs.setOptionValue("time_limit", highspy.kHighsInf)
    highs.run()
    highs.writeSolution(str(bounded := model.with_suffix(".bound.sol")), 0)

    # Only a bound that is accepted has made us compare the whole model file.
    for path, bound in (unbounded, False), (bounded, True):
        read = ringgroom.read_solution(model, path)
        stated = read.claim is not None and read.claim.bound is not None
        if read.objective != plan.objective or stated != bound or read.notes:
            raise RuntimeError(f"{path.name} is not read as meant: {read.claim} {read.notes}")
    return {"without a bound": unbounded, "with a bound": bounded}
