"""An instance as plain data, so that no peer's process holds anything of ringgroom."""

from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

Pair = tuple[int, int]
STEPS = (1, -1)  # link [v, way] leads from node v to node v + STEPS[way]


@dataclass(frozen=True)
class Ring:
    demands: list[list[int]]
    wavelengths: int
    capacity: int
    alpha: float

    @property
    def n(self) -> int:
        return len(self.demands)

    @cached_property
    def pairs(self) -> list[Pair]:
        return list(permutations(range(self.n), 2))

    @property
    def constant(self) -> float:
        """Of (3). Some writers drop a constant, so all hold it as we do: in a column fixed at 1."""
        return -(1 - self.alpha) * sum(map(sum, self.demands))

    def others(self, *nodes: int) -> list[int]:
        return [v for v in range(self.n) if v not in nodes]

    @cached_property
    def links(self) -> list[Pair]:
        return [(v, way) for v in range(self.n) for way in (0, 1)]

    @cached_property
    def leaving(self) -> list[list[Pair]]:
        return [[(v, way) for way in (0, 1)] for v in range(self.n)]

    @cached_property
    def entering(self) -> list[list[Pair]]:
        return [[((v - STEPS[way]) % self.n, way) for way in (0, 1)] for v in range(self.n)]
