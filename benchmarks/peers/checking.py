"""Whether a peer's file holds our model, as HiGHS reads the two."""

from pathlib import Path
from typing import Any

import highspy
import numpy as np

from peers.ring import Ring
from ringgroom import Instance

# Too few wavelengths to send everything directly, so the optimum needs both layers of the model.
SMALL = Instance(
    np.array([[0, 5, 9, 2], [7, 0, 3, 8], [1, 6, 0, 4], [9, 2, 5, 0]]),
    wavelengths=2,
    capacity=8,
    alpha=0.3,
)


def as_ring(instance: Instance) -> Ring:
    return Ring(instance.demands.tolist(), instance.wavelengths, instance.capacity, instance.alpha)


def loaded(path: Path) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    if highs.readModel(str(path)) != highspy.HighsStatus.kOk:
        raise RuntimeError(f"HiGHS cannot read {path.name}")
    return highs


def outline(highs: highspy.Highs) -> dict[str, Any]:
    """What does not depend on the names or the order of the rows and columns."""
    highs.ensureColwise()
    lp = highs.getLp()
    matrix = lp.a_matrix_
    columns = np.round(lp.col_cost_, 9), lp.col_lower_, lp.col_upper_, np.diff(matrix.start_)
    sums = np.bincount(matrix.index_, matrix.value_)
    rows = lp.row_lower_, lp.row_upper_, np.bincount(matrix.index_), sums
    return {
        "size": (lp.num_row_, lp.num_col_, highs.getNumNz()),
        "columns": sorted(zip(*columns, strict=True)),
        # The constant's column may be of either kind.
        "integers": sum(
            kind == highspy.HighsVarType.kInteger and lower == 0
            for kind, lower in zip(lp.integrality_, lp.col_lower_, strict=False)
        ),
        "rows": sorted(zip(*rows, strict=True)),
    }


def optimum(highs: highspy.Highs) -> float | None:
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(highs.getObjectiveValue(), 5) if solved else None


def facts(path: Path) -> dict[str, Any]:
    highs = loaded(path)
    return outline(highs) | {"optimum": optimum(highs)}


def differences(ours: dict[str, Any], theirs: dict[str, Any]) -> list[str]:
    return [name for name in ours if ours[name] != theirs[name]]
