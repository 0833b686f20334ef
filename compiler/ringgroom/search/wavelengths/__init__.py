"""Routing and wavelength assignment: a direction and a wavelength for each lightpath, within W."""

from collections.abc import Callable, Sequence
from random import Random

import numpy as np

from ringgroom.problem.ring import (
    DIRECTIONS,
    Channel,
    Ints,
    clockwise_ends,
    clockwise_share,
    fibre_loads,
)
from ringgroom.search.wavelengths.bitsets import any_of
from ringgroom.search.wavelengths.directions import balanced
from ringgroom.search.wavelengths.effort import Effort
from ringgroom.search.wavelengths.exchanges import exchange
from ringgroom.search.wavelengths.packing import Packing

_BROKEN_UP = 3  # sets at a time, in a direction that is stuck


def assign_wavelengths(
    counts: Ints,
    wavelengths: int,
    *,
    least: Ints | None = None,
    most: Ints | None = None,
    duplex: bool = False,
    pinned: Sequence[Channel] = (),
    seed: int = 0,
    work: int = 1_000_000,
    thrift: int = 20_000,
    stop: Callable[[], bool] = lambda: False,
) -> list[Channel] | None:
    """Channels for `counts[way, source, target]` on few wavelengths, or None if none are found.

    Lightpaths may be turned round, so long as each count ends between `least` and `most`. A quick
    pass always runs. Repairs then take about `work` steps at most, two million to a second. Of
    those, `thrift` go to each try with fewer wavelengths than allowed, from the peak load up.
    """
    if duplex or pinned:
        return None
    total, effort = counts.sum(axis=0), Effort(stop)
    least = np.zeros_like(counts) if least is None else least
    most = np.stack([total, total]) if most is None else most
    short_way = np.stack([share := clockwise_share(total), total - share])
    start = min(counts, short_way, key=_peak)
    if (split := balanced(start, least, most, wavelengths, effort)) is None:
        return None

    assignment = _Assignment(split, least, most, Random(seed), effort)
    limit = effort.steps + work
    while assignment.missing and assignment.width < wavelengths and not effort.stopped:
        assignment.repair(min(effort.steps + thrift, limit))
        if missing := assignment.missing:
            # The least peak may need lightpaths so long that they pack badly. With more
            # wavelengths, fewer need to be turned from the start.
            assignment.width = min(assignment.width + 1 + missing // 8, wavelengths)
            assignment.balance(start, most)
            assignment.pack()
    assignment.repair(limit)
    return None if assignment.missing else assignment.channels()


def _peak(split: Ints) -> int:
    return int(fibre_loads(*split).max())


class _Assignment:
    """The lightpaths by direction, and each direction's sets on `width` wavelengths."""

    def __init__(
        self, split: Ints, least: Ints, most: Ints, random: Random, effort: Effort
    ) -> None:
        self.split, self.least, self.most = split, least, most
        self.random, self.effort = random, effort
        self.n, self.width = split.shape[1], _peak(split)
        self.ways = [Packing(self.n, effort) for _ in DIRECTIONS]
        self.pack()

    @property
    def missing(self) -> int:
        return sum(packing.missing for packing in self.ways)

    def balance(self, start: Ints, most: Ints) -> None:
        """Take directions near `start` that fit in the width, if there are any."""
        split = balanced(start, self.least, most, self.width, self.effort, enough=self.width)
        if split is not None:
            self.split = split

    def pack(self) -> None:
        self.ways[0].pack(self.split[0], self.width)
        self.ways[1].pack(self.split[1].T, self.width)

    def repair(self, limit: int) -> None:
        """Exchange while that closes sets; then change the directions, and pack again."""
        patience = 2 * self.n**2
        while self.missing and self.effort.within(limit):
            before = self.missing
            for packing in self.ways:
                exchange(packing, self.random, min(self.effort.steps + patience, limit))
            if self.missing == before and self.effort.within(limit):
                self._break_up_sets()
                self._turn_a_lightpath()
                self.pack()

    def channels(self) -> list[Channel]:
        return [
            Channel(*clockwise_ends(start, end, direction), direction, wavelength)
            for direction, packing in zip(DIRECTIONS, self.ways, strict=True)
            for start, end, wavelength in packing.coloured_arcs()
        ]

    def _break_up_sets(self) -> None:
        """Exchanges alone cannot reach every packing."""
        for packing in self.ways:
            for _ in range(min(_BROKEN_UP, len(packing.stops)) if packing.missing else 0):
                packing.break_up(any_of(packing.stops, self.random))

    def _turn_a_lightpath(self) -> None:
        """Turn one, likelier out of the direction that is stuck, and others to make room."""
        way = any_of([0, 1, *[0] * self.ways[0].missing, *[1] * self.ways[1].missing], self.random)
        split, most = self.split, self.most.copy()
        turnable = np.flatnonzero((split[way] > self.least[way]) & (split < most)[1 - way])
        if len(turnable):
            pair = divmod(any_of(turnable.tolist(), self.random), self.n)
            most[way, *pair] = split[way, *pair] - 1
            self.balance(split, most)
