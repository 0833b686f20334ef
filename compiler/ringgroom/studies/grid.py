"""The points of a sweep, and the instance at each."""

import hashlib
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from numpy.typing import ArrayLike

import ringgroom
from ringgroom import Instance
from ringgroom.documents import format_document
from ringgroom.files import StrPath
from ringgroom.studies.choices import STAGED
from ringgroom.studies.results import StudyRow

Source = Instance | StrPath | ArrayLike


class Point(NamedTuple):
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
    """The user's own instance, or else the pattern to draw traffic from."""

    own: Instance | None = None
    pattern: str = "uniform"

    def __post_init__(self) -> None:
        ringgroom.generate(3, pattern=self.pattern)  # refuses a pattern that does not exist

    @property
    def identity(self) -> str:
        if self.own is None:
            return self.pattern
        content = format_document({"nodes": self.own.nodes, "demands": self.own.demands.tolist()})
        return f"{self.own.name} ({hashlib.sha256(content.encode()).hexdigest()[:16]})"

    def instance(self, point: Point) -> Instance:
        base = self.own or ringgroom.generate(
            point.nodes,
            point.tmax or 0,
            point.seed or 0,
            pattern=self.pattern,
            capacity=point.capacity,
            wavelengths=1,  # spares the count of how many are enough
        )
        growth = Fraction(repr(point.growth))  # exact, so that 10 units grown by 1.1 are 11
        return Instance(
            [[ceil(units * growth) for units in row] for row in base.demands.tolist()],
            nodes=base.nodes,
            wavelengths=point.wavelengths,
            capacity=point.capacity,
            alpha=point.alpha,
            name=base.name,
        )

    def blank_row(self, point: Point, solver: str) -> StudyRow:
        generated = f"{self.pattern}-n{point.nodes}-t{point.tmax}-s{point.seed}"
        return StudyRow(
            instance=self.own.name if self.own else generated,
            solver="highs" if point.formulation == STAGED else solver,
            **point._asdict(),
        )
