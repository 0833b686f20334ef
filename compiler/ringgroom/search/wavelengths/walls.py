"""What one direction's pinned lightpaths leave free of their wavelengths."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ringgroom.problem.ring import Channel, Direction, Ints, clockwise_ends


class Walls:
    """A gap is a run of free spans between pinned arcs. Its wall is the arc over all other spans.

    By start and end, `wavelengths` lists those with such a wall, and `pinned` counts the arcs.
    """

    def __init__(self, n: int, pinned: Iterable[Channel], direction: Direction) -> None:
        self.pinned: Ints = np.zeros((n, n), np.int64)
        by_wavelength = defaultdict(list)
        for source, target, way, wavelength in pinned:
            if way == direction:
                by_wavelength[wavelength].append(ends := clockwise_ends(source, target, way))
                self.pinned[ends] += 1
        self.touched = set(by_wavelength)
        self.wavelengths: dict[tuple[int, int], list[int]] = {}
        for wavelength, arcs in sorted(by_wavelength.items()):
            arcs.sort()
            for (_, end), (start, _) in zip(arcs, arcs[1:] + arcs[:1], strict=True):
                if start != end:
                    self.wavelengths.setdefault((start, end), []).append(wavelength)
