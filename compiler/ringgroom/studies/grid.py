"""The points of a sweep, and the instance at each."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import ringgroom
from ringgroom import Instance
from ringgroom._base.documents import format_document
from ringgroom._base.files import StrPath
from ringgroom.api.instances import Written
from ringgroom.problem.fields import settings
from ringgroom.studies.choices import STAGED
from ringgroom.studies.results import StudyRow

Source = Instance | StrPath | ArrayLike
FROM_UNITS = "Grown from whole units, so the traffic may be overstated."


class GridPoint(NamedTuple):
    """One run of a sweep. With no `wavelengths`, there are enough for direct lightpaths."""

    nodes: int
    tmax: int | None
    wavelengths: int | None
    capacity: int
    alpha: float
    growth: float
    seed: int | None
    formulation: str


@dataclass(frozen=True)
class Traffic:
    """The user's own traffic, or else the pattern to draw traffic from."""

    written: Written | None = None
    pattern: str = "uniform"
    _marks: dict[tuple[float, bool], str] = field(default_factory=dict, init=False, compare=False)

    def __post_init__(self) -> None:
        ringgroom.generate(3, pattern=self.pattern)  # refuses a pattern that does not exist

    @property
    def own(self) -> Instance | None:
        return self.written.instance if self.written else None

    @property
    def identity(self) -> str:
        if self.own is None:
            return self.pattern
        content = format_document({"nodes": self.own.nodes, "demands": self.own.demands.tolist()})
        return f"{self.own.name} ({_digest(content)})"

    def instance(self, point: GridPoint) -> Instance:
        base = self.own or ringgroom.generate(
            point.nodes,
            point.tmax or 0,
            point.seed or 0,
            pattern=self.pattern,
            capacity=point.capacity,
            wavelengths=1,  # spares the count of how many are enough
        )
        amounts = self.written.amounts if self.written else base.demands.tolist()
        varied = {name: value for name, value in point._asdict().items() if name in settings()}
        return replace(base, demands=np.array(_grown(amounts, _factor(point.growth))), **varied)

    def mark(self, growth: float, *, unmarked: bool = False) -> str:
        """Tells apart the demands that traffic of one `identity` can grow into.

        With `unmarked`, the demands of a row that was saved with no mark: release 1.0.0 scaled
        the whole units, by the digits that `growth` prints.
        """
        if (growth, unmarked) not in self._marks:
            factor = Fraction(repr(growth)) if unmarked else _factor(growth)
            grown: object = factor  # of generated traffic, the point tells the rest
            if own := self.written:
                grown = _grown(own.instance.demands.tolist() if unmarked else own.amounts, factor)
            self._marks[growth, unmarked] = _digest(str(grown))
        return self._marks[growth, unmarked]

    def caveat(self, growth: float) -> str:
        """What to know of a row whose traffic was grown from whole units, or else nothing."""
        if self.written is None:
            return FROM_UNITS if growth % 1 else ""
        # A whole factor rounds nothing, but it multiplies what was added by rounding before.
        return FROM_UNITS if self.written.only_units and growth not in (0, 1) else ""

    def blank_row(self, point: GridPoint, solver: str) -> StudyRow:
        generated = f"{self.pattern}-n{point.nodes}-t{point.tmax}-s{point.seed}"
        return StudyRow(
            instance=self.own.name if self.own else generated,
            solver="highs" if point.formulation == STAGED else solver,
            **point._asdict(),
        )


def _factor(growth: float) -> Fraction:
    """The number that was meant, so that 10 units grown by 1.1 are 11, and 3 by 5/3 are 5."""
    simple = Fraction(growth).limit_denominator(1000)
    return simple if float(simple) == growth else Fraction(repr(growth))


def _grown(amounts: Sequence[Sequence[Fraction | int]], factor: Fraction) -> list[list[int]]:
    return [[ceil(amount * factor) for amount in row] for row in amounts]


def _digest(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()[:16]
