"""The two plans that need no optimiser, and what a plan saves against them."""

from typing import NamedTuple

from ringgroom.problem.first_fit import balance, colour, wavelengths_used
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan
from ringgroom.problem.ring import clockwise_share, fibre_loads, fullest_cut

_MOST_NODES_TO_BALANCE = 64  # balancing takes seconds beyond


class Baseline(NamedTuple):
    """A way to carry the traffic, priced whatever W is.

    It cannot do with fewer than `least` wavelengths, and it can with `enough`.
    """

    name: str
    lightpaths: int
    switched: int
    cost: float
    least: int
    enough: int


def transparent(plan: Plan) -> Baseline:
    """Every demand has lightpaths of its own, and nothing is switched."""
    instance = plan.instance
    counts = instance.direct_lightpaths
    lightpaths = int(counts.sum())
    cost = instance.cost(lightpaths, 0)
    least = -(-fullest_cut(counts)[2] // 2)  # two fibres leave any run of nodes
    if plan.bound is not None and cost < plan.bound:  # the bound holds for all that fits in W
        least = max(least, instance.wavelengths + 1)

    if plan.switched_traffic == 0:  # the plan contains the baseline
        enough = plan.wavelengths_used
    else:
        enough = wavelengths_used(colour(counts, clockwise_share(counts)))
        if least <= instance.wavelengths < enough and instance.n <= _MOST_NODES_TO_BALANCE:
            enough = min(enough, wavelengths_used(colour(counts, balance(counts))))
    return Baseline("transparent", lightpaths, 0, cost, least, enough)


def opaque(instance: Instance) -> Baseline:
    """Lightpaths join neighbours only. Traffic goes the short way, switched at every node."""
    clockwise = clockwise_share(instance.demands)
    units = fibre_loads(clockwise, instance.demands - clockwise)
    counts = -(-units // instance.capacity)
    lightpaths, switched = int(counts.sum()), int(units.sum()) - instance.total_demand
    cost, wavelengths = instance.cost(lightpaths, switched), int(counts.max())
    return Baseline("opaque", lightpaths, switched, cost, wavelengths, wavelengths)


def saving(plan: Plan, baseline: Baseline) -> float:
    """The baseline's cost less the plan's, exactly: negative if the plan costs more."""
    return plan.instance.cost(
        baseline.lightpaths - len(plan.lightpaths), baseline.switched - (plan.switched_traffic or 0)
    )
