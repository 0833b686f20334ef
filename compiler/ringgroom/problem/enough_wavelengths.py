"""The W that is assumed where none is given."""

from ringgroom._base.errors import InputError
from ringgroom._base.limits import MAX_WAVELENGTHS
from ringgroom.problem.fields import InstanceFields
from ringgroom.problem.first_fit import balance, colour, wavelengths_used
from ringgroom.problem.flows import lightpaths_for, shortest_flows
from ringgroom.problem.remaining import existing_channels, remaining
from ringgroom.problem.ring import Ints, fibre_loads
from ringgroom.problem.rules import (
    holds_under,
    switching_sites,
    transceiver_limits,
    transceivers_used,
)


def enough_wavelengths(instance: InstanceFields) -> int:
    """For the plan that switches as little as the rules allow: without any, not at all."""
    if holds_under(instance):
        direct = -(-instance.demands // instance.capacity)
        return max(_first_fit(direct, balance(direct)), 1)
    counts, _ = lightpaths_for(instance, shortest_flows(instance))
    new = counts - remaining(instance).lit
    if instance.duplex:
        new[1] = 0  # the twins take the same wavelengths
    enough = wavelengths_used([*existing_channels(instance).values()])
    enough += _first_fit(new.sum(axis=0), new[0])
    if (transceivers_used(counts) > transceiver_limits(instance)).any():
        enough += _for_any_detours(instance)
    return min(max(enough, 1), MAX_WAVELENGTHS)


def _for_any_detours(instance: InstanceFields) -> int:
    """Enough for the new lightpaths of some plan, if the limits on transceivers leave any.

    Each lightpath at a limited site gets a wavelength of its own. The others can be split at
    every unlimited hub that they pass, so that no unit need cross a fibre twice on them. They are
    then full, but for one on each pair of sites whose lightpaths can share a fibre.
    """
    n, left, limits = len(instance.nodes), remaining(instance), transceiver_limits(instance, -1)
    full = -(-int(left.demands.sum() + left.copies.sum()) // instance.capacity)
    limited = int(limits[limits >= 0].clip(max=full + 2 * (n - 1)).sum())
    if (limits >= 0).all():
        return limited
    no_hub = (limits < 0) & ~switching_sites(instance)
    direct = (left.demands + left.copies.sum(axis=0))[no_hub][:, no_hub] > 0
    return 2 * limited + full + 1 + int(2 * no_hub.sum() + direct.sum())


def _first_fit(counts: Ints, clockwise: Ints) -> int:
    if (needed := fibre_loads(clockwise, counts - clockwise).max()) > MAX_WAVELENGTHS:
        raise InputError(
            f"the traffic needs about {needed:,} wavelengths, and the limit is "
            f"{MAX_WAVELENGTHS:,}; check --unit and --capacity"
        )
    return wavelengths_used(colour(counts, clockwise))
