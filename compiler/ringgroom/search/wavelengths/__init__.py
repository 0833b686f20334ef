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
from ringgroom.search.wavelengths.directions import balanced, balanced_twins, with_twins
from ringgroom.search.wavelengths.effort import Effort
from ringgroom.search.wavelengths.exchanges import exchange
from ringgroom.search.wavelengths.gaps import Gaps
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

    With `duplex`, the three arrays count both twins, which turn together and share a wavelength.
    The `pinned` channels are among `counts` and `least`, and come back as they are.
    """
    total, effort = counts.sum(axis=0), Effort(stop)
    least = np.zeros_like(counts) if least is None else least
    most = np.stack([total, total]) if most is None else most
    share = clockwise_share(total)
    short_way = with_twins(share, total) if duplex else np.stack([share, total - share])
    start = min(counts, short_way, key=_peak)
    assignment = _Assignment(start, least, duplex, pinned, Random(seed), effort)
    if not assignment.begin(most, wavelengths):
        return None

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
        self,
        split: Ints,
        least: Ints,
        duplex: bool,
        pinned: Sequence[Channel],
        random: Random,
        effort: Effort,
    ) -> None:
        self.split, self.least, self.duplex, self.pinned = split, least, duplex, pinned
        self.random, self.effort = random, effort
        self.n, self.in_use = split.shape[1], {channel.wavelength for channel in pinned}
        self.balanced = balanced_twins if duplex else balanced
        # Twins are packed as one, by the clockwise of the two.
        directions = DIRECTIONS[:1] if duplex else DIRECTIONS
        self.ways = [Packing(Gaps(self.n, pinned, each), effort) for each in directions]

    @property
    def missing(self) -> int:
        return sum(packing.missing for packing in self.ways)

    def begin(self, most: Ints, wavelengths: int) -> bool:
        """The quick pass at the least peak load, unless that is too high."""
        in_use = len(self.in_use)
        split = self.balanced(self.split, self.least, most, wavelengths, self.effort, in_use)
        if split is not None:
            self.split, self.most, self.width = split, most, max(_peak(split), in_use)
            self.pack()
        return split is not None

    def balance(self, start: Ints, most: Ints) -> None:
        """Take directions near `start` that fit in the width, if there are any."""
        split = self.balanced(start, self.least, most, self.width, self.effort, self.width)
        if split is not None:
            self.split = split

    def pack(self) -> None:
        for packing, arcs in zip(self.ways, (self.split[0], self.split[1].T), strict=False):
            packing.pack(arcs, self.width)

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
        numbers = sorted(self.in_use) + [k for k in range(self.width) if k not in self.in_use]
        new = [
            Channel(*clockwise_ends(start, end, direction), direction, wavelength)
            for direction, packing in zip(DIRECTIONS, self.ways, strict=False)
            for start, end, wavelength in packing.coloured_arcs(numbers)
        ]
        return [*self.pinned, *new, *(channel.twin for channel in new if self.duplex)]

    def _break_up_sets(self) -> None:
        """Exchanges alone cannot reach every packing."""
        for packing in self.ways:
            for _ in range(min(_BROKEN_UP, len(packing.stops)) if packing.missing else 0):
                packing.break_up(any_of(packing.stops, self.random))

    def _turn_a_lightpath(self) -> None:
        """Turn one, likelier out of the direction that is stuck, and others to make room."""
        stuck = [way for way, packing in enumerate(self.ways) for _ in range(packing.missing)]
        way = any_of([*range(len(self.ways)), *stuck], self.random)
        split, most = self.split, self.most.copy()
        turnable = np.flatnonzero((split[way] > self.least[way]) & (split < most)[1 - way])
        if len(turnable):
            pair = divmod(any_of(turnable.tolist(), self.random), self.n)
            most[way, *pair] = split[way, *pair] - 1
            if self.duplex:
                most[1] = most[0].T
            self.balance(split, most)
