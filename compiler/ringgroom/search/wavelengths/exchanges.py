"""Repairs a packing whose loose arcs do not close into sets, by a random walk of exchanges.

Two chains that both stop at two nodes can exchange their stretches between those nodes. Between an
MIS and the loose arcs, that changes what is loose, until a loose chain meets itself after one
turn. Between two sets, it is a Kempe exchange, which opens new exchanges of the first kind.
"""

from random import Random

from ringgroom.search.wavelengths.bitsets import any_member, any_of, members, transposed
from ringgroom.search.wavelengths.packing import Packing


def exchange(packing: Packing, random: Random, limit: int) -> None:
    """Exchange until no MIS is missing, or the effort reaches `limit`."""
    if not (packing.missing and packing.effort.within(limit)):
        return
    walk = _Walk(packing, random)
    while packing.missing and packing.effort.within(limit):
        walk.exchange_with_loose()
        if packing.stops:
            walk.exchange_between_sets()


class _Walk:
    def __init__(self, packing: Packing, random: Random) -> None:
        self.packing, self.random = packing, random
        self.stopping = transposed(packing.stops, packing.n)  # by node: which of them stop there

    def exchange_with_loose(self) -> None:
        packing, stopping = self.packing, self.stopping
        chain = self._loose_chain()
        start = chain[0]
        shared = [k for k in range(1, len(chain)) if stopping[start] & stopping[chain[k]]]
        if not shared:
            return
        del chain[any_of(shared, self.random) + 1 :]
        end = chain[-1]
        wavelength = any_member(stopping[start] & stopping[end], self.random)
        old = packing.stops[wavelength] & packing.between(start, end)
        self._toggle(wavelength, old ^ sum(1 << node for node in chain[1:-1]))

        freed = sorted(members(old), key=lambda node: (node - start) % packing.n)
        packing.loosen(chain, -1)
        # A new MIS must leave the freed stretch midway, or it would have closed before.
        junctions = [node for node in freed if packing.lengths[node]]
        packing.loosen([start, *freed, end], 1)
        known = len(packing.stops)
        for node in junctions:
            packing.close(node, packing.lengths[node])
        for wavelength in range(known, len(packing.stops)):
            for node in members(packing.stops[wavelength]):
                stopping[node] |= 1 << wavelength

    def exchange_between_sets(self) -> None:
        stops, random = self.packing.stops, self.random
        one = any_of(range(len(stops)), random)
        start = any_member(stops[one], random)
        end = any_member(stops[one] ^ 1 << start, random)
        other = any_member(self.stopping[start] & self.stopping[end], random)
        differing = (stops[one] ^ stops[other]) & self.packing.between(start, end)
        self._toggle(one, differing)
        self._toggle(other, differing)

    def _loose_chain(self) -> list[int]:
        """A random chain of loose arcs, as far as it goes in less than one turn."""
        packing, n = self.packing, self.packing.n
        start = any_of(range(n), self.random)
        # One-span arcs are never what is stuck: if all were such, they would close.
        while not (longer := packing.lengths[start] & ~0b10):
            start = (start + 1) % n
        length = any_member(longer, self.random)
        chain, room = [start, (start + length) % n], n - length
        while (length := any_member(packing.lengths[chain[-1]], self.random)) < room:
            chain.append((chain[-1] + length) % n)
            room -= length
        packing.effort.spend(4 + 2 * len(chain))
        return chain

    def _toggle(self, wavelength: int, nodes: int) -> None:
        """Make an MIS stop at those of the nodes that it passes, and pass the others."""
        self.packing.stops[wavelength] ^= nodes
        for node in members(nodes):
            self.stopping[node] ^= 1 << wavelength
        self.packing.effort.spend(3 + nodes.bit_count())
