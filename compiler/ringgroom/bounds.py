"""Lower bounds on the cost of a plan, and when one amounts to a proof."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, isclose

import numpy as np

from ringgroom.instance import Instance
from ringgroom.plan import Plan


def counting_bound(instance: Instance) -> float:
    """A bound that takes no solver: the least cost over the numbers of lightpaths that could do.

    Cut each demand into parts of C units and a rest. L lightpaths carry at most the L largest
    parts directly. The others are switched, and so need room a second time.
    """
    c, demands = instance.capacity, instance.demands
    rests = np.sort(demands % c, axis=None)
    parts = np.append(rests[rests > 0], np.full((demands // c).sum(), c))
    switched = np.append(0, np.cumsum(parts))
    lightpaths = len(parts) - np.arange(len(switched))
    # The lightpaths that leave a node hold all that it sends; likewise those that enter.
    by_node = max((-(-demands.sum(axis=axis) // c)).sum() for axis in (0, 1))
    possible = (lightpaths >= by_node) & (c * lightpaths >= instance.total_demand + switched)
    # The cost falls as long as the next part is cheaper to switch than to give a lightpath.
    alpha = Fraction(repr(instance.alpha))
    cheaper = (parts < (ceil(alpha / (1 - alpha)) if alpha < 1 else c + 1)).sum()
    best = min(cheaper, possible.sum() - 1)
    return instance.cost(int(lightpaths[best]), int(switched[best]))


def harmless_gap(instance: Instance) -> float:
    """A gap that hides no better plan: with alpha = p/q, every cost is a multiple of 1/q."""
    return 0.99 / Fraction(repr(instance.alpha)).denominator


def round_up(instance: Instance, bound: float, digits: int = 15) -> float:
    """The least cost that a plan could have, given a solver's bound printed to so many digits.

    A cost is alpha L + (1 - alpha) S for whole L and S, so the values between are ruled out.
    """
    floor = bound - 1e-6 - abs(bound) * (1e-8 + 0.5 * 10.0 ** (1 - digits))
    light, heavy = sorted([instance.cost(1, 0), instance.cost(0, 1)])
    if floor <= 0:
        return 0.0
    if floor / heavy > 1e7 or 0 < light < 1e-9:  # too many values to try; none of them far apart
        return floor
    heavies = np.arange(ceil(floor / heavy) + 1)[0 if light else -1 :]
    lights = np.ceil(np.maximum(floor - heavy * heavies, 0) / (light or 1))
    best = np.argmin(heavy * heavies + light * lights)
    counts = int(heavies[best]), int(lights[best])
    return instance.cost(*counts) if instance.alpha >= 0.5 else instance.cost(*counts[::-1])


def meets(bound: float, objective: float) -> bool:
    return bound >= objective or isclose(bound, objective, rel_tol=1e-12)


def with_bound(plan: Plan, bound: float | None) -> Plan:
    """The plan with a valid lower bound, and so `optimal` if it meets that."""
    if plan.objective is not None and meets(bound or 0, plan.objective):
        return replace(plan, status="optimal", bound=plan.objective)
    return replace(plan, bound=bound)
