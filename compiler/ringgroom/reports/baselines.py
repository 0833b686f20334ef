"""The two plans that need no optimiser, and what a plan saves against them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ringgroom.problem.first_fit import balance, colour, wavelengths_used
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan
from ringgroom.problem.ring import DIRECTIONS, Ints, clockwise_share, fibre_loads, fullest_cut
from ringgroom.problem.rules import (
    holds_under,
    possible_lightpaths,
    switching_sites,
    transceiver_limits,
    transceivers_used,
)
from ringgroom.reports.typography import isolated

_MOST_NODES_TO_BALANCE = 64  # balancing takes seconds beyond
_MOST_LIGHTPATHS_TO_COLOUR = 20_000
_KNOWN_RULES = "duplex", "one_way", "protected", "reach_km", "transceivers", "hubs"


class Baseline(NamedTuple):
    """A way to carry the traffic under the rules, priced whatever W is.

    It cannot do with fewer than `least` wavelengths, and it can with `enough`.
    """

    name: str
    lightpaths: int
    switched: int
    cost: float
    least: int
    enough: int
    transceivers: int = 0  # more than the lightpaths, if sites send and receive unequal numbers


class LeftOut(NamedTuple):
    """A baseline that would break a rule, so that a saving against it would mean nothing."""

    name: str
    reason: str


def transparent(plan: Plan) -> Baseline | LeftOut:
    """Every demand has lightpaths of its own, and nothing is switched."""
    instance, protected = plan.instance, _protected(plan.instance)
    copies = -(-protected // instance.capacity)  # each way; other units fill their spare room
    others = np.maximum(-(-(instance.demands + 2 * protected) // instance.capacity) - 2 * copies, 0)
    cw, ccw = possible_lightpaths(instance)
    forced, free = (
        np.stack([copies + others * ~ccw, copies + others * (ccw & ~cw)]),
        others * cw * ccw,
    )

    def lit(clockwise: Ints) -> Ints:
        return np.asarray(forced + _both_ways(instance, free, clockwise))

    def needs(clockwise: Ints) -> int:
        if lightpaths > _MOST_LIGHTPATHS_TO_COLOUR:
            # Those on the emptiest fibre get a wavelength each, and the others lie on a line.
            loads = fibre_loads(*lit(clockwise))
            return int((loads.max(axis=1) + loads.min(axis=1)).max())
        return wavelengths_used(colour(counts, lit(clockwise)[0]))

    shortest = lit(clockwise_share(free))
    for reason in _broken_rules(instance, shortest):
        return LeftOut("transparent", reason)
    counts = others + 2 * copies
    lightpaths = int(counts.sum())
    cost = instance.cost(lightpaths, 0)
    least = -(-fullest_cut(counts)[2] // 2)  # two fibres leave any run of nodes
    least = max(least, int(fibre_loads(*forced).max()))
    if plan.bound is not None and cost < plan.bound:  # the bound holds for all that fits in W
        least = max(least, instance.wavelengths + 1)

    if plan.switched_traffic == 0:  # the plan contains the baseline
        enough = plan.wavelengths_used
    else:
        enough = needs(clockwise_share(free))
        if least <= instance.wavelengths < enough and instance.n <= _MOST_NODES_TO_BALANCE:
            enough = min(enough, needs(balance(free)))
    transceivers = int(transceivers_used(shortest).sum())
    return Baseline("transparent", lightpaths, 0, cost, least, enough, transceivers)


def opaque(instance: Instance) -> Baseline | LeftOut:
    """Lightpaths join neighbours only. Traffic goes the short way, switched at every node."""
    demands, here = instance.demands, np.arange(instance.n)
    clockwise = demands if instance.one_way else clockwise_share(demands)
    sent = _both_ways(instance, demands, clockwise) + _protected(instance)
    units = fibre_loads(*sent)
    counts = -(-units // instance.capacity)
    lit = np.zeros_like(sent)
    lit[0, here, np.roll(here, -1)], lit[1, np.roll(here, -1), here] = counts
    switched = np.roll(units[0], 1) + units[1] - sent.sum(axis=(0, 1))
    for reason in _broken_rules(instance, lit):
        return LeftOut("opaque", reason)
    for node in np.flatnonzero(switched * ~switching_sites(instance)):
        return LeftOut(
            "opaque", f"it switches at {isolated(instance.nodes[node])}, which is no hub"
        )
    totals, wavelengths = (int(counts.sum()), int(switched.sum())), int(counts.max())
    cost, transceivers = instance.cost(*totals), int(transceivers_used(lit).sum())
    return Baseline("opaque", *totals, cost, wavelengths, wavelengths, transceivers)


def saving(plan: Plan, baseline: Baseline) -> float:
    """The baseline's cost less the plan's, exactly: negative if the plan costs more."""
    return plan.instance.cost(
        baseline.lightpaths - len(plan.lightpaths), baseline.switched - (plan.switched_traffic or 0)
    )


def _protected(instance: Instance) -> Ints:
    return 0 * instance.demands if instance.protected is None else instance.protected


def _both_ways(instance: Instance, amounts: Ints, clockwise: Ints) -> Ints:
    """[way, s, d]. On a duplex ring, the pairs with s > d mirror the others."""
    if instance.duplex:
        clockwise = np.triu(clockwise) + np.triu(amounts - clockwise).T
    return np.stack([clockwise, amounts - clockwise])


def _broken_rules(instance: Instance, lit: Ints) -> Iterator[str]:
    """By the lightpaths `lit[way, i, j]`."""
    if instance.existing:
        yield "it starts from an empty ring, and this ring has lightpaths that must stay"
    if not holds_under(instance, *_KNOWN_RULES):
        yield "it is not known to keep to the rules"
    for way, *ends in np.argwhere(lit * ~possible_lightpaths(instance)):
        source, target = (isolated(instance.nodes[end]) for end in ends)
        yield f"it needs a {DIRECTIONS[way]} lightpath from {source} to {target}, beyond the reach"
    used, limits = transceivers_used(lit), transceiver_limits(instance)
    for node in np.flatnonzero(used > limits):
        site = isolated(instance.nodes[node])
        yield f"it needs {used[node]:,} transceivers at {site}, which has {limits[node]:,}"
