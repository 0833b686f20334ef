"""Directions with the least peak fibre load: the ring loading problem, solved exactly.

Once we say how many lightpaths go clockwise, or how many twins are turned, the rest is an
`ArcChoice`. Where there is no choice, its bottleneck bounds the peak for every such number, and so
tells which number to try next.
"""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from math import ceil

import numpy as np

from ringgroom.problem.ring import Ints, fibre_loads, span_loads
from ringgroom.search.wavelengths.arc_choice import ArcChoice, Bottleneck
from ringgroom.search.wavelengths.effort import Effort


def balanced(
    counts: Ints, least: Ints, most: Ints, wavelengths: int, effort: Effort, enough: int = 0
) -> Ints | None:
    """`counts[way, source, target]`, turned so that the peak load is the least, or `enough`.

    None if no directions between `least` and `most` fit in `wavelengths`, or if told to stop.

    Turning a lightpath counterclockwise takes one from the clockwise load less the counterclockwise
    load, on every span. So the limits on a span's two fibres are one limit on its clockwise fibre.
    """
    effort.spend(500 + counts.size // 20)
    needed, free = _needed_and_free(counts, least, most)
    if (free < 0).any():
        return None
    choice, (cw, ccw) = ArcChoice(free, effort), fibre_loads(*needed)
    ccw += free.sum() - span_loads(free)
    start = np.append(0, (counts[0] - needed[0]).clip(0, free).sum(axis=1).cumsum()).tolist()

    numbers = range(free.sum() + 1)  # how many may go clockwise
    bounds: list[Callable[[int], Fraction]] = []

    def bound(clockwise: int) -> Fraction:
        return max((each(clockwise) for each in bounds), default=Fraction(0))

    while not effort.stopped:
        # The bound is convex. Take the number nearest the start's at which it is at its lowest.
        best = bisect_left(numbers[:-1], True, key=lambda k: bound(k + 1) >= bound(k))
        if (peak := max(ceil(bound(best)), enough)) > wavelengths:
            break
        way = 1 if start[-1] <= best else -1
        towards = range(start[-1], best + way, way)
        clockwise = towards[bisect_left(towards, True, key=lambda k: bound(k) <= peak)]
        z = np.array([each * clockwise // max(start[-1], 1) for each in start[:-1]])
        chosen = choice.choose(clockwise, peak - np.maximum(cw, ccw - clockwise), z)
        if not isinstance(chosen, Bottleneck):
            return np.asarray(needed + np.stack([chosen, free - chosen]))
        bounds.append(_peak_bound(chosen, cw, ccw))
    return None


def balanced_twins(
    counts: Ints, least: Ints, most: Ints, wavelengths: int, effort: Effort, enough: int = 0
) -> Ints | None:
    """As `balanced`, where twins turn together. As few are turned as the peak allows.

    Turning twins replaces the clockwise arc from i to j by that from j to i. If k are turned, a
    span gains twice the new arcs that cross it, less k.
    """
    effort.spend(500 + counts.size // 20)
    needed, free = _needed_and_free(counts, least, most)
    if (free < 0).any():
        return None
    turnable = with_twins((counts[0] - needed[0]).clip(0, free), free)[0]
    arcs = needed[0] + turnable
    choice, loads = ArcChoice(turnable.T, effort), span_loads(arcs)

    bound = loads.max() - np.arange(turnable.sum() + 1)
    while not effort.stopped and (peak := max(bound.min(), enough)) <= wavelengths:
        turned = int((bound <= peak).argmax())
        chosen = choice.choose(turned, (peak + turned - loads) // 2, np.zeros_like(loads))
        if not isinstance(chosen, Bottleneck):
            arcs += chosen - chosen.T
            return np.stack([arcs, arcs.T])
        bound = np.maximum(bound, _twin_peak_bound(chosen, loads, np.arange(len(bound))))
    return None


def peak_load(split: Ints) -> int:
    return int(fibre_loads(*split).max())


def with_twins(clockwise: Ints, total: Ints) -> Ints:
    """[way, i, j]: `clockwise` where i < j, the rest of `total` the other way, and their twins."""
    arcs = np.triu(clockwise) + np.triu(total - clockwise).T
    return np.stack([arcs, arcs.T])


def _needed_and_free(counts: Ints, least: Ints, most: Ints) -> tuple[Ints, Ints]:
    """The lightpaths that must go each way, and those that may go either."""
    total = counts.sum(axis=0)
    needed = np.maximum(least, total - most[::-1])
    return needed, total - needed.sum(axis=0)


def _peak_bound(bottleneck: Bottleneck, cw: Ints, ccw: Ints) -> Callable[[int], Fraction]:
    """The least peak that leaves the room, by how many go clockwise."""
    spans, laps, within = bottleneck
    loads = np.stack([cw, ccw], axis=1)[spans].tolist()

    def bound(clockwise: int) -> Fraction:
        fixed = sum(max(one, other - clockwise) for one, other in loads)
        return Fraction(fixed + laps * clockwise - within, len(loads))

    return bound


def _twin_peak_bound(bottleneck: Bottleneck, loads: Ints, turned: Ints) -> Ints:
    """Likewise, by how many are turned. The room is rounded down, so odd and even differ."""
    spans, laps, within = bottleneck
    even, odd = (
        parity - 2 * ((((parity - loads[spans]) // 2).sum() + within - laps * turned) // len(spans))
        for parity in (0, 1)
    )
    return np.asarray(np.minimum(even, odd) - turned)
