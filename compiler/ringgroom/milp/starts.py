"""A start (a known solution that a solver begins from) in each solver's own format."""

import numpy as np
from numpy.typing import NDArray

from ringgroom.milp.answer import Solution
from ringgroom.milp.fixed_width import record

SUFFIXES = {
    "highs": "sol",
    "cbc": "txt",
    "glpk": "sol",
    "scip": "sol",
    "gurobi": "mst",
    "cplex": "mst",
    "xpress": "slx",
}


def start_name(stem: str, solver: str) -> str:
    return f"{stem}.start.{solver}.{SUFFIXES[solver]}"


def start_files(stem: str, start: Solution, objective: float, rows: int) -> dict[str, bytes]:
    """Every solver's start, by file name.

    `start` lists every column, by name and in file order. `rows` is the number of rows in the
    model file, without the objective.
    """
    return {
        start_name(stem, solver): start_file(solver, start, objective, rows) for solver in SUFFIXES
    }


def start_file(solver: str, start: Solution, objective: float = 0.0, rows: int = 0) -> bytes:
    """One solver's start. Only GLPK relies on `objective` and `rows`; the others compute them.

    Zeros are listed too, since most solvers take a missing column as one to search for.
    """
    assert start.names is not None and not start.sparse
    names, count = start.names, len(start.values)
    distinct, positions = np.unique(start.values + 0.0, return_inverse=True)
    values = np.array([b"%.17g" % value for value in distinct], np.bytes_)[positions]
    cost = b"%.15g" % objective
    match solver:
        case "highs" | "scip":
            return b"=obj= %s\n" % cost + _lines(names, b" ", values)
        case "gurobi":
            return b"# MIP start\n" + _lines(names, b" ", values)
        case "cbc":
            heading = b"Feasible - objective value %s\n" % cost
            return heading + _lines(_counting(0, count), b" ", names, b" ", values)
        case "glpk":  # it wants a value for every row, but does not use them
            return b"s mip %d %d f %s\n%s%se o f\n" % (
                rows,
                count,
                cost,
                _lines(b"i ", _counting(1, rows), b" 0"),
                _lines(b"j ", _counting(1, count), b" ", values),
            )
        case "cplex":
            return _CPLEX % _lines(b'   <variable name="', names, b'" value="', values, b'"/>')
        case "xpress":
            return b"NAME start\n%sENDATA\n" % _lines(b" C ", names, b" ", values)
    raise ValueError(f"no start format for {solver}")


_CPLEX = b"""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolutions version="1.2">
 <CPLEXSolution version="1.2">
  <header solutionName="start"/>
  <variables>
%s  </variables>
 </CPLEXSolution>
</CPLEXSolutions>
"""


def _counting(first: int, count: int) -> NDArray[np.bytes_]:
    return np.arange(first, first + count).astype(f"S{len(str(first + count))}")


def _lines(*fields: bytes | NDArray[np.bytes_]) -> bytes:
    """Fixed-width records side by side, with their padding then removed."""
    texts = (each if isinstance(each, bytes) else each.view(f"V{each.itemsize}") for each in fields)
    return record(*texts, b"\n").tobytes().replace(b"\0", b"")
