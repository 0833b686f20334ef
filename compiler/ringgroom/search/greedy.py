"""A first plan with no solver: direct lightpaths, less those whose load fits on two others."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringgroom.problem.assembly import assemble
from ringgroom.problem.flows import Flow, direct_flows, lightpaths_for, shortest_flows, unroutable
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan
from ringgroom.problem.ring import Ints, clockwise_hops
from ringgroom.problem.rules import RESTRICTIONS, holds_under, transceiver_limits, transceivers_used
from ringgroom.search.placement import place
from ringgroom.search.wavelengths import assign_wavelengths

_REPAIR = 100_000  # steps, about 50 ms
_MOST_NODES_TO_RETRY = 64  # beyond, the time is better spent on the local search


class FirstPlan(NamedTuple):
    """`crowded` says that the cheapest choice did not fit in W, whether or not another did."""

    plan: Plan | None
    crowded: bool


_NONE = FirstPlan(None, crowded=False)


def first_plan(instance: Instance, stop: Callable[[], bool] = lambda: False) -> FirstPlan:
    if not holds_under(instance):
        return _plain_plan(instance) if holds_under(instance, *RESTRICTIONS) else _NONE
    n, direct = instance.n, instance.direct_lightpaths
    rest = instance.demands - instance.capacity * np.maximum(direct - 1, 0)
    # What it costs to switch the load of a pair's last lightpath once, less that lightpath.
    price = np.where(direct > 0, instance.cost(0, 1) * rest - instance.cost(1, 0), np.inf)
    pays = price < -1e-12 * instance.cost(1, 0)
    if plan := _plan(instance, rest, pays):
        return FirstPlan(plan, crowded=False)

    # Drop more and more lightpaths: first those that free a span at the least price.
    length = np.minimum(clockwise_hops(n), clockwise_hops(n).T)
    rate = np.where(length > 1, price / np.maximum(length, 1), np.inf)
    rates = rate[np.isfinite(rate) & ~pays]
    shares = (0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5) if len(rates) else (0,)
    for share in shares if n <= _MOST_NODES_TO_RETRY else ():
        if stop():
            break
        unwanted = pays | (rate <= np.quantile(rates, share)) if share else np.zeros_like(pays)
        if plan := _plan(instance, rest, unwanted):
            return FirstPlan(plan, crowded=True)
    return FirstPlan(None, crowded=True)


def _plain_plan(instance: Instance) -> FirstPlan:
    """Under rules: the plan that switches least, if it keeps to them."""
    flows = shortest_flows(instance)
    counts, _ = lightpaths_for(instance, flows)
    if unroutable(instance) or (transceivers_used(counts) > transceiver_limits(instance)).any():
        return _NONE
    channels = place(instance, counts, flows, work=_REPAIR, thrift=_REPAIR // 50)
    plan = None if channels is None else assemble(instance, channels, flows)
    return FirstPlan(plan, crowded=plan is None)


def _plan(instance: Instance, rest: Ints, unwanted: NDArray[np.bool_]) -> Plan | None:
    counts, flows = _groom(instance, rest, unwanted)
    channels = assign_wavelengths(
        np.stack([counts, 0 * counts]), instance.wavelengths, work=_REPAIR, thrift=_REPAIR // 50
    )
    return None if channels is None else assemble(instance, channels, flows)


def _groom(instance: Instance, rest: Ints, unwanted: NDArray[np.bool_]) -> tuple[Ints, list[Flow]]:
    """Move each unwanted lightpath's load, lightest first, to spare room on two that stay."""
    counts, direct = instance.direct_lightpaths, instance.demands.copy()
    spare = counts * instance.capacity - direct
    usable = np.where(unwanted, 0, spare)
    flows = []
    for s, d in sorted(np.argwhere(unwanted).tolist(), key=lambda pair: rest[*pair]):
        room, left = np.minimum(usable[s], usable[:, d]), int(rest[s, d])
        if room.sum() < left:
            usable[s, d] = spare[s, d]
            continue
        counts[s, d] -= 1
        direct[s, d] -= left
        while left:
            via = int(room.argmax())
            units = min(left, int(room[via]))
            flows.append(Flow((s, via, d), units))
            usable[s, via] -= units
            usable[via, d] -= units
            room[via] = 0
            left -= units
    return counts, direct_flows(direct) + flows
