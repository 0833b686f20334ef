"""What each single failure takes down, found by trying it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ringgroom.problem.plan import Plan


class Loss(NamedTuple):
    """The failure of one site, or of the span between two, and the units that no longer arrive.

    `own` units start or end at the failed site. The others are by their source and target.
    """

    sites: tuple[str, ...]
    lightpaths: int
    own: int
    unprotected: int
    protected: Counter[tuple[str, str]]


def losses(plan: Plan) -> Iterator[Loss]:
    """Each span, in clockwise order, and then each site. A failed site also stops passing light.

    The parts that a path needs are a number: bit 2k is site k, and bit 2k + 1 the span after it.
    """
    nodes = plan.instance.nodes
    n, place = len(nodes), {name: k for k, name in enumerate(nodes)}
    needs, bit = {}, {name: 1 << 2 * k for name, k in place.items()}
    for path in plan.lightpaths:
        first, last = (place[path.source], place[path.target])[
            :: 1 if path.direction == "cw" else -1
        ]
        parts = ((1 << 2 * ((last - first) % n) + 1) - 1) << 2 * first
        needs[path.id] = (parts | parts >> 2 * n) & (1 << 2 * n) - 1
    plain = []  # no Counter: the hashes of such numbers collide, which is slow on a large ring
    ends: Counter[str] = Counter()
    copies: dict[tuple[str, str], Counter[int]] = defaultdict(Counter)
    for route in plan.routes:
        parts = 0
        for id_ in route.lightpaths:
            parts |= needs[id_]
        if route.protected:
            copies[route.source, route.target][parts] += route.units
        else:
            plain.append((parts & ~(bit[route.source] | bit[route.target]), route.units))
            ends[route.source] += route.units
            ends[route.target] += route.units

    lost: list[Counter[tuple[str, str]]] = [Counter() for _ in range(2 * n)]
    for pair, units in protected_units(plan).items():
        for site in pair:
            ends[site] += units
        routes = copies[pair]
        spare = routes.total() - units
        for parts_hit, cut_off in _runs(routes.items(), 2 * n):
            for part in parts_hit if cut_off > spare else ():
                if part % 2 or nodes[part // 2] not in pair:
                    lost[part][pair] = cut_off - spare
    dark, down = _totals(((parts, 1) for parts in needs.values()), 2 * n), _totals(plain, 2 * n)
    for part in *range(1, 2 * n, 2), *range(0, 2 * n, 2):
        site = nodes[part // 2]
        sites = (site, nodes[(part // 2 + 1) % n]) if part % 2 else (site,)
        yield Loss(sites, dark[part], 0 if part % 2 else ends[site], down[part], lost[part])


def protected_units(plan: Plan) -> dict[tuple[str, str], int]:
    nodes, matrix = plan.instance.nodes, plan.instance.protected
    rows = enumerate([] if matrix is None else matrix.tolist())
    return {(nodes[s], nodes[d]): units for s, row in rows for d, units in enumerate(row) if units}


def _totals(amounts: Iterable[tuple[int, int]], parts: int) -> list[int]:
    return [total for run, total in _runs(amounts, parts) for _ in run]


def _runs(amounts: Iterable[tuple[int, int]], parts: int) -> Iterator[tuple[range, int]]:
    """All parts, in runs that the same amounts need, each with the sum of those amounts."""
    changes = {0: 0, parts: 0}
    for needed, amount in amounts:
        edges = needed ^ needed << 1
        while edges:  # from the top, where a run ends
            part, amount = edges.bit_length() - 1, -amount
            changes[part] = changes.get(part, 0) + amount
            edges ^= 1 << part
    total = 0
    for start, end in pairwise(sorted(changes)):
        total += changes[start]
        yield range(start, end), total
