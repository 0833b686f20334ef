"""Chooses a given number of clockwise arcs that fit in the room on every span, exactly.

Let z[k] count the chosen arcs that start before node k. Those that start from node j to node k
either end by k, or cross span k:

    z[k + 1] - z[j] <= the arcs that lie within j..k  +  the room on span k.

Bellman-Ford solves such difference constraints, or finds a negative cycle.
"""

from typing import NamedTuple

import numpy as np

from ringgroom.problem.ring import Ints, clockwise_hops
from ringgroom.search.wavelengths.effort import Effort


class Bottleneck(NamedTuple):
    """To choose any number k of arcs, the room on `spans` must add up to `laps * k - within`."""

    spans: Ints
    laps: int
    within: int


class ArcChoice:
    """The constraints z[i] <= z[tails[row, i]] + laps[row, i] * number + lengths[row, i].

    The first n rows look back 1 to n nodes, and also have the room on span i - 1. The last two
    say that a node starts no more arcs than it has, and no fewer than none.
    """

    def __init__(self, arcs: Ints, effort: Effort) -> None:
        n = self.n = len(arcs)
        self.arcs, self.effort, nodes = arcs, effort, np.arange(n)
        self.laps, self.tails = np.divmod(nodes - np.r_[1 : n + 1, 1, -1][:, None], n)
        sources = self.tails[:n]
        ending_within = arcs[nodes[:, None], (nodes[:, None] + nodes) % n].cumsum(axis=1)
        within = ending_within[sources, nodes[:, None]].cumsum(axis=0)
        self.lengths = np.vstack([within, arcs.sum(axis=1)[nodes - 1], np.zeros_like(nodes)])

    def choose(self, number: int, room: Ints, z: Ints) -> Ints | Bottleneck:
        """The chosen arcs by start and end, or why there are none. `z` is a first guess."""
        n, nodes = self.n, np.arange(self.n)
        lengths = self.lengths + self.laps * number
        lengths[:n] += room[nodes - 1]
        rows, parents = np.zeros(n, np.int64), np.full(n + 1, n)
        while True:
            self.effort.spend(150 + n * n // 100)
            limits = z[self.tails] + lengths
            tightest = limits.argmin(axis=0)
            lowered = np.flatnonzero(limits[tightest, nodes] < z)
            if not len(lowered):
                return _soonest_ending(self.arcs, np.diff(z, append=z[0] + number))
            rows[lowered] = tightest[lowered]
            z[lowered] = limits[rows[lowered], lowered]
            parents[lowered] = self.tails[rows[lowered], lowered]
            if cycle := _cycle(parents):
                return self._bottleneck(rows[cycle], np.array(cycle))

    def _bottleneck(self, rows: Ints, nodes: Ints) -> Bottleneck:
        laps, within = -self.laps[rows, nodes].sum(), self.lengths[rows, nodes].sum()
        return Bottleneck(nodes[rows < self.n] - 1, int(laps), int(within))


def _cycle(parents: Ints) -> list[int]:
    """The nodes of a cycle, if any node does not descend from the root, which is the last."""
    root, ancestors = len(parents) - 1, parents
    for _ in range(root.bit_length()):
        ancestors = ancestors[ancestors]
    cycle = [int(ancestors.min())]
    while (parent := int(parents[cycle[-1]])) != cycle[0]:
        cycle.append(parent)
    return [] if cycle == [root] else cycle


def _soonest_ending(arcs: Ints, starts: Ints) -> Ints:
    """For each start, the arc that ends soonest, of those from that node or a later one."""
    n = len(arcs)
    nodes, waiting = np.arange(n), np.zeros(n, np.int64)
    by_length = arcs[(nodes - nodes[:, None]) % n, nodes]  # [length, target]
    for arriving in by_length[1:]:
        starts, waiting = starts[nodes - 1], waiting + arriving
        matched = np.minimum(starts, waiting)
        starts, waiting = starts - matched, waiting - matched
    shorter = by_length.cumsum(axis=0) - by_length
    chosen = (arcs.sum(axis=0) - waiting - shorter).clip(0, by_length)
    return np.asarray(chosen[clockwise_hops(n), nodes])
