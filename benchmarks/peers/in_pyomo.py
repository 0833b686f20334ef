"""The paper's link model in Pyomo: a concrete model, with the collector paused."""

from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.environ import quicksum

from peers.ring import Pair, Ring


def build(ring: Ring) -> pyo.ConcreteModel:
    pairs, links, cap, waves = ring.pairs, ring.links, ring.capacity, range(ring.wavelengths)
    whole = pyo.NonNegativeIntegers
    m = pyo.ConcreteModel()
    m.b = pyo.Var(pairs, domain=whole, bounds=(0, 2 * len(waves)))
    m.t = pyo.Var(pairs, pairs, domain=whole, bounds=lambda _, s, d, i, j: (0, ring.demands[s][d]))
    m.bl = pyo.Var(pairs, links, domain=whole, bounds=(0, len(waves)))
    m.c = pyo.Var(pairs, links, waves, domain=pyo.Binary)
    m.one = pyo.Var(bounds=(1, 1))
    b, t, bl, c = m.b, m.t, m.bl, m.c
    lightpaths, hops = quicksum(b.values()), quicksum(t.values())
    m.cost = pyo.Objective(
        expr=ring.alpha * lightpaths + (1 - ring.alpha) * hops + ring.constant * m.one
    )
    m.rows = pyo.ConstraintList()
    add = m.rows.add

    def flow(ij: Pair, x: dict[Pair, Any], least: int | None) -> None:
        """(4) to (8) for bl, and (11) to (15) for one wavelength of c."""
        i, j = ij
        for v in ring.others(i, j):
            (out1, out2), (in1, in2) = ring.leaving[v], ring.entering[v]
            add((x[out1] + x[out2] - x[in1] - x[in2], 0))
        for cw, ccw in ring.leaving[i], ring.entering[j]:
            add((least, x[cw] + x[ccw] - b[ij], 0))
        for cw, ccw in ring.entering[i], ring.leaving[j]:
            add((x[cw] + x[ccw], 0))

    for ij in pairs:
        flow(ij, {link: bl[ij + link] for link in links}, 0)
        for link in links:
            add((quicksum(c[*ij, *link, w] for w in waves) - bl[ij + link], 0))  # (9)
        for w in waves:
            flow(ij, {link: c[*ij, *link, w] for link in links}, None)
        spare = quicksum(t[sd + ij] for sd in pairs) - cap * b[ij]
        add(spare <= 0)  # (16)
        add(spare >= -cap)  # (17)
    for link in links:
        for w in waves:
            add(quicksum(c[*ij, *link, w] for ij in pairs) <= 1)  # (10)
    for s, d in pairs:
        out = [quicksum(t[s, d, v, u] for u in ring.others(v)) for v in range(ring.n)]
        into = [quicksum(t[s, d, u, v] for u in ring.others(v)) for v in range(ring.n)]
        for v in ring.others(s, d):
            add((out[v] - into[v], 0))  # (18)
        add((out[s], ring.demands[s][d]))  # (19)
        add((into[s], 0))  # (20)
        add((out[d], 0))  # (21)
        add((into[d], ring.demands[s][d]))  # (22)
    return m


def write(ring: Ring, path: Path) -> None:
    # Determinism 0 spares the writers their sorting.
    with PauseGC():
        build(ring).write(str(path), io_options={"file_determinism": 0})
