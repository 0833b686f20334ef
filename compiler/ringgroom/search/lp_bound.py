"""The optimum of a formulation's LP relaxation: the model as written, less its integrality."""

from math import inf
from time import monotonic

from ringgroom._base.errors import SolverError
from ringgroom.formulations import build
from ringgroom.problem.instance import Instance
from ringgroom.solvers.harness.child import Child, Parent


def lp_bound(instance: Instance, formulation: str, seconds: float) -> float | None:
    """Infinite if the relaxation is infeasible, and None if the time ran out.

    It is a figure in floating point, by which to compare formulations, and it proves nothing.
    """
    deadline = monotonic() + seconds
    with Child("HiGHS", "ringgroom.search.lp_bound:solve", instance, formulation) as child:
        told = child.messages(lambda: monotonic() > deadline, grace=0)
        return next((value for value in told if value is not None), None)


def solve(parent: Parent, instance: Instance, formulation: str) -> None:
    """The child's task. HiGHS is told of no integer column, so its presolve rounds nothing."""
    from ringgroom.solvers.highs.engine import Engine

    model = build(instance, formulation).model
    engine = Engine(model, integer=slice(0))
    if vertex := engine.vertex():
        value = float(model.cost @ vertex[0]) + model.constant
        parent.send(max(0.0, float(f"{value:.10g}")))
    elif engine.solve().bound == inf:
        parent.send(inf)
    else:
        raise SolverError("HiGHS ended without an optimum")
