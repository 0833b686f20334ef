"""The settings on which a solver's "optimal" rests. The adapters and the note both use these."""

# In the LP, a unit of traffic is worth only a Cth of a lightpath. A solver that takes so small a
# reduced cost for 0 proves optima that are false. HiGHS and Xpress were no better with this.
_DUAL_TOLERANCE = 1e-9


def exact_settings(
    solver: str, gap: float = 0.0, harmless_gap: float = 0.0, integrality: float | None = None
) -> dict[str, float]:
    """A solver's parameters, by its own names. The other arguments are as in `Solver` and `Job`."""
    dual = integrality and _DUAL_TOLERANCE  # a large C calls for both
    every: dict[str, dict[str, float | None]] = {
        "highs": {
            "mip_rel_gap": gap,
            # At 0, HiGHS can spend a minute at a root whose bound already rounds up to a proof.
            "mip_abs_gap": harmless_gap,
            "mip_feasibility_tolerance": integrality,
        },
        "cbc": {
            "ratioGap": gap,
            "allowableGap": 0,
            "increment": 1e-7,  # by default it skips a solution that is better by only 1e-5
            "integerTolerance": integrality and min(integrality, 1e-7),
            "dualTolerance": dual,
        },
        "glpk": {"mipgap": gap},
        "scip": {
            "limits/gap": gap,
            "limits/absgap": 0,
            "numerics/feastol": integrality,
            "numerics/dualfeastol": dual,
        },
        "gurobi": {
            "MIPGap": gap,
            "MIPGapAbs": 0,
            "IntFeasTol": integrality,
            "OptimalityTol": dual,
        },
        "cplex": {
            "mip.tolerances.mipgap": gap,
            "mip.tolerances.absmipgap": 0,
            "mip.tolerances.integrality": integrality,
            "simplex.tolerances.optimality": dual,
        },
        "xpress": {
            "miprelstop": gap,
            "mipabsstop": 0,
            # By default it skips solutions that are only a little better, and its bound hides that.
            "miprelcutoff": 0,
            "mipaddcutoff": 0,
            "miptol": integrality,
            "feastol": integrality,
        },
    }
    return {name: value for name, value in every[solver].items() if value is not None}
