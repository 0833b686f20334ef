"""One direction's lightpaths as clockwise arcs, packed into one MIS for each wavelength.

Idle one-span arcs fill every span up to the number of wavelengths. A wavelength is then a maximal
independent set (MIS): a chain of arcs that goes exactly once round the ring, and is known by the
nodes where it stops. Arcs in no MIS are loose. They load all spans alike, one for each that lacks.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ringgroom.problem.ring import Ints, span_loads
from ringgroom.search.wavelengths.bitsets import members, next_member, row_sets
from ringgroom.search.wavelengths.effort import Effort


class Packing:
    """After `pack`, no loose arcs close into an MIS."""

    def __init__(self, n: int, effort: Effort) -> None:
        self.n, self.effort = n, effort
        self.wavelengths = 0
        self.stops: list[int] = []  # of each MIS
        self.loose = [[0] * n for _ in range(n)]  # how many, by start and length
        self.lengths = [0] * n  # the set of the loose arcs' lengths, by start
        self._padded = np.zeros((n, n), np.int64)  # all arcs, by start and length
        self._one_span = [0] * n  # how many of the one-span arcs are not idle

    @property
    def missing(self) -> int:
        return self.wavelengths - len(self.stops)

    def pack(self, arcs: Ints, wavelengths: int) -> None:
        """Take up `arcs[start, end]`, keep the sets that still hold, and add all that close."""
        n, nodes = self.n, np.arange(self.n)[:, None]
        padded = arcs[nodes, (nodes + nodes.T) % n]
        self._one_span = padded[:, 1].tolist()
        padded[:, 1] += wavelengths - span_loads(arcs)
        loose = self.loose + padded - self._padded
        self._padded, self.wavelengths = padded, wavelengths
        self.loose, self.lengths = loose.tolist(), row_sets(loose > 0)
        self.effort.spend(200 + n * n // 4)

        for start, length in np.argwhere(loose < 0).tolist():
            self._withdraw(start, length)
        # Longest first: the short arcs are kept to close the last sets.
        for length in range(n - 1, 0, -1):
            for start in range(n):
                if self.loose[start][length] and not self.effort.stopped:
                    self.close(start, 1 << length)

    def close(self, start: int, lengths: int) -> None:
        """Make all the sets that loose arcs can, which leave `start` by one of these lengths."""
        while chain := self._closed_chain(start, lengths & self.lengths[start]):
            copies = min(self.loose[a][(b - a) % self.n] for a, b in pairwise(chain))
            self.loosen(chain, -copies)
            self.stops += [sum(1 << node for node in chain[1:])] * copies

    def break_up(self, stops: int) -> None:
        """Make an MIS's arcs loose. Pack again before any exchange."""
        self.stops.remove(stops)
        chain = list(members(stops))
        self.loosen([*chain, chain[0]], 1)

    def loosen(self, chain: list[int], copies: int) -> None:
        """Add the arcs between a chain's nodes to the loose ones, or take them away."""
        self.effort.spend(2 * len(chain))
        for start, end in pairwise(chain):
            length, loose = (end - start) % self.n, self.loose[start]
            was_loose = loose[length] > 0
            loose[length] += copies
            if was_loose != (loose[length] > 0):
                self.lengths[start] ^= 1 << length

    def between(self, start: int, end: int) -> int:
        """The set of nodes that light passes on its way clockwise from start to end."""
        return (1 << end) - (2 << start) + ((1 << self.n) - 1 if end <= start else 0)

    def coloured_arcs(self) -> Iterator[tuple[int, int, int]]:
        """The start, end and wavelength of each arc in an MIS, but for the idle ones."""
        n, one_span = self.n, self._one_span.copy()
        wanted = sum(1 << node for node in range(n) if one_span[node])
        for wavelength, stops in enumerate(self.stops):
            twice = stops | stops << n
            for start in members(stops & (wanted | ~twice >> 1)):
                end = next_member(twice, start + 1)
                if end == start + 1:
                    one_span[start] -= 1
                    if not one_span[start]:
                        wanted ^= 1 << start
                yield start, end % n, wavelength

    def _closed_chain(self, start: int, first_lengths: int) -> list[int]:
        """Depth first, by the longest arc that fits. Places are counted in spans from the start."""
        if not first_lengths:
            return []
        n, lengths = self.n, self.lengths
        places, untried = [0], (2 << n) - 1
        while places and (here := places[-1]) < n:
            if onward := (lengths[start + here - n] << here if here else first_lengths) & untried:
                places.append(onward.bit_length() - 1)
                untried ^= 1 << places[-1]
            else:
                places.pop()
        self.effort.spend(n + 3 - untried.bit_count())
        return [(start + place) % n for place in places]

    def _withdraw(self, start: int, length: int) -> None:
        """Break up sets that hold this arc, until no more are in use than there are."""
        end = (start + length) % self.n
        ends = 1 << start | 1 << end
        stretch = ends | self.between(start, end)
        self.effort.spend(len(self.stops) // 4)
        for stops in [stops for stops in self.stops if stops & stretch == ends]:
            if self.loose[start][length] >= 0:
                break
            self.break_up(stops)
