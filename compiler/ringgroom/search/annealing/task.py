"""What the search is given, and what it gives back."""

from dataclasses import dataclass
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from ringgroom.problem.flows import Flow
from ringgroom.problem.ring import Ints
from ringgroom.search.annealing.state import NODES

UNLIMITED = 1 << 30


@dataclass(frozen=True, eq=False)
class Task:
    """`least` and `most` bound the lightpaths by [way, source, target]; way 0 is clockwise."""

    demands: Ints
    capacity: int
    wavelengths: int
    lightpath_price: float
    switching_price: float
    least: Ints | None = None
    most: Ints | None = None

    def __post_init__(self) -> None:
        # Compiled code checks no index, so nothing out of range may reach it.
        n, demands = self.n, self.demands
        if not 2 <= n <= NODES or demands.shape != (n, n) or demands.diagonal().any():
            raise ValueError(f"demands should be square, of 2 to {NODES} nodes, 0 on the diagonal")
        if demands.min() < 0 or demands.max() > UNLIMITED or not 1 <= self.capacity <= UNLIMITED:
            raise ValueError("a demand or the capacity is out of range")
        if not (0 <= self.lightpath_price < inf and 0 <= self.switching_price < inf):
            raise ValueError("prices should be finite, and not negative")
        least, most = self.bounds()
        if least.min() < 0 or (least > most).any():
            raise ValueError("least should be from 0 to most, and 0 on the diagonal")

    @property
    def n(self) -> int:
        return len(self.demands)

    def bounds(self) -> tuple[Ints, Ints]:
        """`least` and `most` in full."""
        zeros = np.zeros((2, self.n, self.n), np.int64)
        most = UNLIMITED if self.most is None else np.minimum(self.most, UNLIMITED)
        least = 0 if self.least is None else self.least
        return zeros + least, (zeros + most) * ~np.eye(self.n, dtype=bool)


class Grooming(NamedTuple):
    """Lightpaths by [way, source, target], and the flows that deliver every demand over them."""

    counts: Ints
    flows: list[Flow]


def carried(n: int, flows: list[Flow]) -> Ints:
    """[i, j]: the units that ride from i to j."""
    loads = [[0] * n for _ in range(n)]
    for stops, units, *_ in flows:
        for i, j in pairwise(stops):
            loads[i][j] += units
    return np.array(loads, np.int64)
