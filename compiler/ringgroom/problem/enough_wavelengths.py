"""The W that is assumed where none is given."""

from ringgroom._base.errors import InputError
from ringgroom._base.limits import MAX_WAVELENGTHS
from ringgroom.problem.fields import InstanceFields
from ringgroom.problem.first_fit import balance, colour, wavelengths_used
from ringgroom.problem.flows import lightpaths_for, shortest_flows
from ringgroom.problem.remaining import existing_channels, remaining
from ringgroom.problem.ring import Ints, fibre_loads
from ringgroom.problem.rules import holds_under, transceiver_limits, transceivers_used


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
    used = transceivers_used(counts)
    if (limits := instance.transceivers) and (used > transceiver_limits(instance)).any():
        # Any plan must differ from that one, so each limited transceiver gets a wavelength.
        ends = sum(min(most, int(used.sum())) for most in limits.values())
        enough += ends if len(limits) == len(used) else 2 * ends
    return min(max(enough, 1), MAX_WAVELENGTHS)


def _first_fit(counts: Ints, clockwise: Ints) -> int:
    if (needed := fibre_loads(clockwise, counts - clockwise).max()) > MAX_WAVELENGTHS:
        raise InputError(
            f"the traffic needs about {needed:,} wavelengths, and the limit is "
            f"{MAX_WAVELENGTHS:,}; check --unit and --capacity"
        )
    return wavelengths_used(colour(counts, clockwise))
