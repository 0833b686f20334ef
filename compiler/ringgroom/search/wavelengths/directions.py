"""Directions with the least peak fibre load: the directed ring loading problem, solved exactly.

Turning a lightpath counterclockwise takes one from the clockwise load less the counterclockwise
load, on every span. So once we say how many go clockwise, the limits on a span's two fibres are
one limit on its clockwise fibre. Let z[k] count the clockwise lightpaths that start before node k.
Those that start from node j to node k either end by k, or cross span k:

    z[k + 1] - z[j] <= the lightpaths that lie within j..k  +  the room on span k.

Bellman-Ford solves such difference constraints, or finds a negative cycle. The cycle bounds the
peak for every number of clockwise lightpaths, and so tells which number to try next.
"""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from math import ceil

import numpy as np

from ringgroom.problem.ring import Ints, clockwise_hops, fibre_loads, span_loads
from ringgroom.search.wavelengths.effort import Effort


def balanced(
    counts: Ints, least: Ints, most: Ints, wavelengths: int, effort: Effort, enough: int = 0
) -> Ints | None:
    """`counts[way, source, target]`, turned so that the peak load is the least, or `enough`.

    None if no directions between `least` and `most` fit in `wavelengths`, or if told to stop.
    """
    effort.spend(500 + counts.size // 20)
    total = counts.sum(axis=0)
    needed = np.maximum(least, total - most[::-1])
    free = total - needed.sum(axis=0)
    if (free < 0).any():
        return None
    loading = _Loading(free, fibre_loads(*needed))
    start = np.append(0, (counts[0] - needed[0]).clip(0, free).sum(axis=1).cumsum()).tolist()

    numbers = range(loading.count + 1)  # how many may go clockwise
    cycles: list[Callable[[int], Fraction]] = []

    def bound(clockwise: int) -> Fraction:
        return max((cycle(clockwise) for cycle in cycles), default=Fraction(0))

    while not effort.stopped:
        # The bound is convex. Take the number nearest the start's at which it is at its lowest.
        best = bisect_left(numbers[:-1], True, key=lambda k: bound(k + 1) >= bound(k))
        if (peak := max(ceil(bound(best)), enough)) > wavelengths:
            break
        way = 1 if start[-1] <= best else -1
        towards = range(start[-1], best + way, way)
        clockwise = towards[bisect_left(towards, True, key=lambda k: bound(k) <= peak)]
        z = np.array([each * clockwise // max(start[-1], 1) for each in start[:-1]])
        if (cycle := loading.relax(z, clockwise, peak, effort)) is None:
            chosen = _soonest_ending(free, np.diff(z, append=z[0] + clockwise))
            return np.asarray(needed + np.stack([chosen, free - chosen]))
        cycles.append(loading.peak_bound(*cycle))
    return None


class _Loading:
    """The constraints z[i] <= z[tails[row, i]] + laps[row, i] * clockwise + lengths[row, i].

    The first n rows look back 1 to n nodes, and also have the room on span i - 1. The last two
    say that a node starts no more lightpaths than it has, and no fewer than none.
    """

    def __init__(self, free: Ints, fixed_loads: Ints) -> None:
        n = self.n = len(free)
        self.count, nodes = int(free.sum()), np.arange(n)
        self.laps, self.tails = np.divmod(nodes - np.r_[1 : n + 1, 1, -1][:, None], n)
        sources = self.tails[:n]
        ending_within = free[nodes[:, None], (nodes[:, None] + nodes) % n].cumsum(axis=1)
        within = ending_within[sources, nodes[:, None]].cumsum(axis=0)
        self.lengths = np.vstack([within, free.sum(axis=1)[nodes - 1], np.zeros_like(nodes)])
        self.cw = fixed_loads[0, nodes - 1]
        self.ccw = (fixed_loads[1] + self.count - span_loads(free))[nodes - 1]

    def relax(self, z: Ints, clockwise: int, peak: int, effort: Effort) -> tuple[Ints, Ints] | None:
        """Lower z until it meets the constraints, or give a negative cycle's rows and nodes."""
        n, nodes = self.n, np.arange(self.n)
        lengths = self.lengths + self.laps * clockwise
        lengths[:n] += peak - np.maximum(self.cw, self.ccw - clockwise)
        rows, parents = np.zeros(n, np.int64), np.full(n + 1, n)
        while True:
            effort.spend(150 + n * n // 100)
            limits = z[self.tails] + lengths
            tightest = limits.argmin(axis=0)
            lowered = np.flatnonzero(limits[tightest, nodes] < z)
            if not len(lowered):
                return None
            rows[lowered] = tightest[lowered]
            z[lowered] = limits[rows[lowered], lowered]
            parents[lowered] = self.tails[rows[lowered], lowered]
            if cycle := _cycle(parents):
                return rows[cycle], np.array(cycle)

    def peak_bound(self, rows: Ints, nodes: Ints) -> Callable[[int], Fraction]:
        """The least peak at which a cycle is not negative, by how many go clockwise."""
        length, laps = int(self.lengths[rows, nodes].sum()), int(self.laps[rows, nodes].sum())
        loads = np.stack([self.cw, self.ccw], axis=1)[nodes[rows < self.n]].tolist()

        def bound(clockwise: int) -> Fraction:
            fixed = sum(max(cw, ccw - clockwise) for cw, ccw in loads)
            return Fraction(fixed - length - laps * clockwise, len(loads))

        return bound


def _cycle(parents: Ints) -> list[int]:
    """The nodes of a cycle, if any node does not descend from the root, which is the last."""
    root, ancestors = len(parents) - 1, parents
    for _ in range(root.bit_length()):
        ancestors = ancestors[ancestors]
    cycle = [int(ancestors.min())]
    while (parent := int(parents[cycle[-1]])) != cycle[0]:
        cycle.append(parent)
    return [] if cycle == [root] else cycle


def _soonest_ending(free: Ints, starts: Ints) -> Ints:
    """For each start, the lightpath that ends soonest, of those from that node or a later one."""
    n = len(free)
    nodes, waiting = np.arange(n), np.zeros(n, np.int64)
    by_length = free[(nodes - nodes[:, None]) % n, nodes]  # [length, target]
    for arriving in by_length[1:]:
        starts, waiting = starts[nodes - 1], waiting + arriving
        matched = np.minimum(starts, waiting)
        starts, waiting = starts - matched, waiting - matched
    shorter = by_length.cumsum(axis=0) - by_length
    chosen = (free.sum(axis=0) - waiting - shorter).clip(0, by_length)
    return np.asarray(chosen[clockwise_hops(n), nodes])
