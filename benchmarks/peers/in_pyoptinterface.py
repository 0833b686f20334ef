"""The paper's link model in PyOptInterface, which builds inside a solver and uses its writer.

The solver is HiGHS: the licence that comes with gurobipy allows no other interface. Most of the
time goes to HiGHS, which since 1.12 takes ten times as long to add an integer column. An older
one is no cure: 1.11 is far slower to write this model as LP.
"""

from pathlib import Path
from typing import Any

import pyoptinterface as poi
from pyoptinterface import Eq, Geq, Leq, highs, quicksum

from peers.collector import collector_paused
from peers.ring import Ring


def build(ring: Ring) -> highs.Model:
    m = highs.Model()
    pairs, links, cap, waves = ring.pairs, ring.links, ring.capacity, range(ring.wavelengths)
    column, add = m.add_variable, m.add_linear_constraint
    integer, binary = poi.VariableDomain.Integer, poi.VariableDomain.Binary
    b = {ij: column(integer, 0, 2 * len(waves)) for ij in pairs}
    t = {(s, d): {ij: column(integer, 0, ring.demands[s][d]) for ij in pairs} for s, d in pairs}
    bl = {ij: {link: column(integer, 0, len(waves)) for link in links} for ij in pairs}
    c = {ij: {link: [column(binary, 0, 1) for _ in waves] for link in links} for ij in pairs}
    hops = quicksum(x for flow in t.values() for x in flow.values())
    one = column(lb=1, ub=1)
    cost = ring.alpha * quicksum(b) + (1 - ring.alpha) * hops + ring.constant * one
    m.set_objective(poi.ScalarAffineFunction(cost))

    def row(coefficients: list[int], columns: list[int], sense: Any, rhs: int = 0) -> None:
        # Faster than the operators, which make an object for each partial sum.
        add(poi.ScalarAffineFunction(coefficients, columns), sense, rhs)

    def flow(ij: tuple[int, int], x: dict[Any, int], sense: Any) -> None:
        """(4) to (8) for bl, and (11) to (15) for one wavelength of c."""
        (i, j), total = ij, b[ij].index
        out = [[x[cw], x[ccw]] for cw, ccw in ring.leaving]
        into = [[x[cw], x[ccw]] for cw, ccw in ring.entering]
        for v in ring.others(i, j):
            row([1, 1, -1, -1], out[v] + into[v], Eq)
        row([1, 1, -1], [*out[i], total], sense)
        row([1, 1], into[i], Eq)
        row([1, 1], out[j], Eq)
        row([1, 1, -1], [*into[j], total], sense)

    for ij in pairs:
        flow(ij, {link: x.index for link, x in bl[ij].items()}, Eq)
        for link in links:
            add(quicksum(c[ij][link]) - bl[ij][link], Eq, 0)  # (9)
        for w in waves:
            flow(ij, {link: x[w].index for link, x in c[ij].items()}, Leq)
        spare = quicksum(t[sd][ij] for sd in pairs) - cap * b[ij]
        add(spare, Leq, 0)  # (16)
        add(spare, Geq, -cap)  # (17)
    for link in links:
        for on_one_wavelength in zip(*(c[ij][link] for ij in pairs), strict=True):
            add(quicksum(on_one_wavelength), Leq, 1)  # (10)
    for (s, d), x in t.items():
        out = [quicksum(x[v, u] for u in ring.others(v)) for v in range(ring.n)]
        into = [quicksum(x[u, v] for u in ring.others(v)) for v in range(ring.n)]
        for v in ring.others(s, d):
            add(out[v] - into[v], Eq, 0)  # (18)
        add(out[s], Eq, ring.demands[s][d])  # (19)
        add(into[s], Eq, 0)  # (20)
        add(out[d], Eq, 0)  # (21)
        add(into[d], Eq, ring.demands[s][d])  # (22)
    return m


@collector_paused()
def write(ring: Ring, path: Path) -> None:
    build(ring).write(str(path))
