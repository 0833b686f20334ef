"""A MIP start: a known solution that a solver begins from. Each adapter has its own format."""

import numpy as np
from numpy.typing import NDArray

from ringgroom.milp.fixed_width import record
from ringgroom.milp.solution import Solution
from ringgroom.solvers.registry import NAMES, look_up


class MipStart:
    """A solution spelled out, zeros too: most solvers take a missing column as one to search for.

    `solution` names every column, in file order. `rows` counts the model's rows, without the
    objective. Only GLPK relies on `objective` and `rows`; the others compute them.
    """

    def __init__(self, solution: Solution, objective: float = 0.0, rows: int = 0) -> None:
        assert solution.names is not None and not solution.sparse
        distinct, positions = np.unique(solution.values + 0.0, return_inverse=True)
        self.names = solution.names
        self.values = np.array([b"%.17g" % value for value in distinct], np.bytes_)[positions]
        self.objective = b"%.15g" % objective
        self.rows = rows

    def in_miplib_form(self) -> bytes:
        return b"=obj= %s\n" % self.objective + lines(self.names, b" ", self.values)


def start_files(stem: str, solution: Solution, objective: float, rows: int) -> dict[str, bytes]:
    """Every solver's MIP start, by file name."""
    start = MipStart(solution, objective, rows)
    return {each.start_name(stem): each.mip_start(start) for each in map(look_up, NAMES)}


def counting(first: int, count: int) -> NDArray[np.bytes_]:
    return np.arange(first, first + count).astype(f"S{len(str(first + count))}")


def lines(*fields: bytes | NDArray[np.bytes_]) -> bytes:
    """Fixed-width records side by side, with their padding then removed."""
    texts = (each if isinstance(each, bytes) else each.view(f"V{each.itemsize}") for each in fields)
    return record(*texts, b"\n").tobytes().replace(b"\0", b"")
