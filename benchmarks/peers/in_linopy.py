"""The paper's link model in linopy: one labelled array for each equation."""

from pathlib import Path
from typing import Any

import linopy
import numpy as np
import pandas as pd
from xarray import DataArray

from peers.ring import Ring

linopy.options["semantics"] = "v1"  # which the sparse path needs


def build(ring: Ring) -> linopy.Model:
    n, cap = ring.n, ring.capacity
    ij, sd = (pd.RangeIndex(len(ring.pairs), name=name) for name in ("ij", "sd"))
    node, way = pd.RangeIndex(n, name="node"), pd.RangeIndex(2, name="way")
    w = pd.RangeIndex(ring.wavelengths, name="w")
    first, last = np.array(ring.pairs).T
    demand = DataArray(np.array(ring.demands)[first, last], [sd])

    m = linopy.Model(sparse=True)
    add = m.add_constraints
    b = m.add_variables(0, 2 * len(w), [ij], name="b", integer=True)
    t = m.add_variables(0, demand, [sd, ij], name="t", integer=True)
    bl = m.add_variables(0, len(w), [ij, node, way], name="bl", integer=True)
    c = m.add_variables(coords=[ij, node, way, w], name="c", binary=True)
    one = m.add_variables(1, 1, name="one")
    m.add_objective(ring.alpha * b.sum() + (1 - ring.alpha) * t.sum() + ring.constant * one)

    def ends(pair: pd.Index) -> tuple[DataArray, DataArray, DataArray]:
        """Each pair's source, its target, and a mask of the other nodes."""
        source, target = DataArray(first, [pair]), DataArray(last, [pair])
        return source, target, (source != DataArray(node)) & (target != DataArray(node))

    def at(flow: Any, where: DataArray) -> Any:
        return flow.isel(node=where).drop_vars("node")

    def out_and_into(x: linopy.Variable) -> tuple[Any, Any]:
        cw, ccw = x.isel(way=0, drop=True), x.isel(way=1, drop=True)
        return cw + ccw, cw.roll(node=1) + ccw.roll(node=-1)

    i, j, others = ends(ij)
    out, into = out_and_into(bl)
    add(out - into == 0, mask=others)  # (4)
    add(at(out, i) - b == 0)  # (5)
    add(at(into, i) == 0)  # (6)
    add(at(out, j) == 0)  # (7)
    add(at(into, j) - b == 0)  # (8)
    add(c.sum("w") - bl == 0)  # (9)
    add(c.sum("ij") <= 1)  # (10)
    out, into = out_and_into(c)
    add(out - into == 0, mask=others)  # (11)
    add(at(out, i) - b <= 0)  # (12)
    add(at(into, i) == 0)  # (13)
    add(at(out, j) == 0)  # (14)
    add(at(into, j) - b <= 0)  # (15)

    spare = t.sum("sd") - cap * b
    add(spare <= 0)  # (16)
    add(spare >= -cap)  # (17)
    s, d, others = ends(sd)
    out, into = (t.groupby(end.rename("node")).sum() for end in (i, j))
    add(out - into == 0, mask=others)  # (18)
    add(at(out, s) == demand)  # (19)
    add(at(into, s) == 0)  # (20)
    add(at(out, d) == 0)  # (21)
    add(at(into, d) == demand)  # (22)
    return m


def write(ring: Ring, path: Path) -> None:
    if path.suffix == ".lp":
        build(ring).to_file(path, progress=False)
    else:  # faster than `to_file`, which does the same but sets names, and than `to_gurobipy`
        build(ring).to_highspy().writeModel(str(path))
