"""The paper's link model in PuLP, with each expression made at once from its terms."""

from collections.abc import Iterable
from pathlib import Path

import pulp
from pulp import LpConstraintEQ as EQ
from pulp import LpConstraintGE as GE
from pulp import LpConstraintLE as LE
from pulp import LpVariable

from peers.collector import collector_paused
from peers.ring import Pair, Ring


def build(ring: Ring) -> pulp.LpProblem:
    pairs, links, cap, waves = ring.pairs, ring.links, ring.capacity, range(ring.wavelengths)
    m = pulp.LpProblem("original")

    def column(name: str, upper: int) -> LpVariable:
        return m.add_variable(name, 0, upper, pulp.LpInteger)

    def row(
        plus: Iterable[LpVariable],
        minus: Iterable[LpVariable],
        sense: int,
        rhs: int = 0,
        k: int = 1,
    ) -> None:
        """sum(plus) - k sum(minus). The operators would copy the expression at each step."""
        terms = dict.fromkeys(plus, 1) | dict.fromkeys(minus, -k)
        m.addConstraint(pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, rhs=rhs))

    tag = {pair: "{}_{}".format(*pair) for pair in pairs + links}
    b = {ij: column(f"b_{tag[ij]}", 2 * len(waves)) for ij in pairs}
    t = {
        (s, d): {ij: column(f"t_{s}_{d}_{tag[ij]}", ring.demands[s][d]) for ij in pairs}
        for s, d in pairs
    }
    bl = {ij: {e: column(f"b_{tag[ij]}_{tag[e]}", len(waves)) for e in links} for ij in pairs}
    c = {
        ij: {e: [column(f"c_{tag[ij]}_{tag[e]}_{w}", 1) for w in waves] for e in links}
        for ij in pairs
    }
    costs = dict.fromkeys(b.values(), ring.alpha)
    costs |= {x: 1 - ring.alpha for flow in t.values() for x in flow.values()}
    m.setObjective(pulp.LpAffineExpression(costs | {m.add_variable("one", 1, 1): ring.constant}))

    def flow(ij: Pair, x: dict[Pair, LpVariable], sense: int) -> None:
        """(4) to (8) for bl, and (11) to (15) for one wavelength of c."""
        i, j = ij
        out = [(x[cw], x[ccw]) for cw, ccw in ring.leaving]
        into = [(x[cw], x[ccw]) for cw, ccw in ring.entering]
        for v in ring.others(i, j):
            row(out[v], into[v], EQ)
        row(out[i], [b[ij]], sense)
        row(into[i], [], EQ)
        row(out[j], [], EQ)
        row(into[j], [b[ij]], sense)

    for ij in pairs:
        flow(ij, bl[ij], EQ)
        for link in links:
            row(c[ij][link], [bl[ij][link]], EQ)  # (9)
        for w in waves:
            flow(ij, {link: x[w] for link, x in c[ij].items()}, LE)
        riding = [t[sd][ij] for sd in pairs]
        row(riding, [b[ij]], LE, k=cap)  # (16)
        row(riding, [b[ij]], GE, -cap, k=cap)  # (17)
    for link in links:
        for on_one_wavelength in zip(*(c[ij][link] for ij in pairs), strict=True):
            row(on_one_wavelength, [], LE, 1)  # (10)
    for (s, d), x in t.items():
        out = [[x[v, u] for u in ring.others(v)] for v in range(ring.n)]
        into = [[x[u, v] for u in ring.others(v)] for v in range(ring.n)]
        for v in ring.others(s, d):
            row(out[v], into[v], EQ)  # (18)
        row(out[s], [], EQ, ring.demands[s][d])  # (19)
        row(into[s], [], EQ)  # (20)
        row(out[d], [], EQ)  # (21)
        row(into[d], [], EQ, ring.demands[s][d])  # (22)
    return m


@collector_paused()
def write(ring: Ring, path: Path) -> None:
    model = build(ring)
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path))
