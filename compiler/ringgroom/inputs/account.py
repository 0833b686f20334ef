"""The account that stays with an instance: its unit, and what was assumed, picked or rounded."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from ringgroom.inputs.amounts import shown
from ringgroom.inputs.draft import Draft
from ringgroom.inputs.read_options import ReadOptions
from ringgroom.inputs.traffic import Traffic
from ringgroom.inputs.units import Scale
from ringgroom.problem.derivation import Derivation, Service
from ringgroom.problem.fields import sweep_axes
from ringgroom.problem.instance import Instance

ORDER, ONE_WAY, _ROUNDING = "order", "one_way", "rounding"  # the topics of a derivation
_ASSUMPTIONS = {
    ORDER: "The order of the sites round the ring was not given, and follows the file.",
    ONE_WAY: "The traffic was taken as one-way, since no pair of sites has any in both directions.",
}
_LARGEST = 10**18  # that a file can hold


def derivation_of(
    instance: Instance, traffic: Traffic, draft: Draft, scale: Scale, options: ReadOptions
) -> Derivation:
    """An input that is an instance brings its own, and keeps what the options leave true."""
    prior = traffic.derivation or Derivation(0)
    services = tuple(_in_order(draft.services, instance))
    found = Derivation(instance.total_demand, services=services).true_of(instance)
    services = found.services if found else ()
    written = _written(traffic, draft, scale, services, prior)
    stale = {ORDER} if options.ring or options.earlier else set()
    stale |= {ONE_WAY} if options.symmetric or instance.duplex else set()
    topics = {topic: note for topic, note in prior.topics.items() if topic not in stale}
    topics |= {topic: note for topic, note in _ASSUMPTIONS.items() if topic in draft.assumed}
    if options.unit or not traffic.in_units or instance.total_demand != prior.total_units:
        topics.pop(_ROUNDING, None)
        topics |= _rounding(instance, scale, written, "circuit" if services else "demand")
    notes = [note for note in prior.notes if note not in prior.topics.values()]
    notes += [*traffic.remarks, *topics.values()]
    assumed = {name for name, value in prior.assumed.items() if getattr(instance, name) == value}
    assumed -= options.fields_set
    assumed |= draft.assumed | (sweep_axes().keys() - draft.settings.keys())
    values = {name: getattr(instance, name) for name in sweep_axes() if name in assumed}
    unit = _stored(scale.unit) or None
    return Derivation(
        instance.total_demand,
        unit,
        scale.measure if unit else None,
        _stored(written) if unit or scale.unit is None else None,
        {name: value for name, value in values.items() if value is not None},
        tuple(dict.fromkeys(notes)),
        services,
        topics,
    )


def _written(
    traffic: Traffic, draft: Draft, scale: Scale, services: tuple[Service, ...], prior: Derivation
) -> Fraction | None:
    """The instance's traffic before any rounding, so with the ways back that were added."""
    if services:
        return sum((Fraction(str(each.gbps)) * each.count for each in services), Fraction(0))
    if traffic.derivation or traffic.circuits or (traffic.in_units and scale.unit is None):
        # Only whole units are at hand, and the total holds while nothing was added to them.
        if draft.has_grown:
            return None
        if traffic.circuits:
            return sum(traffic.amounts.values(), Fraction(0)) * scale.amount
        if prior.written is not None:
            return Fraction(str(prior.written))
        if prior.unit or scale.unit is None:
            return None
    return draft.total * (scale.unit or 1)


def _rounding(
    instance: Instance, scale: Scale, written: Fraction | None, each: str
) -> dict[str, str]:
    added = instance.total_demand * (scale.unit or 1) - (written or 0)
    if not written or added <= written / 10**12:
        return {}
    share = shown(100 * added / written, 2)
    return {_ROUNDING: f"Rounding each {each} up to whole units added {share}% to the traffic."}


def _in_order(services: Iterable[Service], instance: Instance) -> list[Service]:
    """Circuits that are alike become one entry, wherever the file had them."""
    counts: dict[Service, int] = {}
    for each in services:
        kind = replace(each, count=0)
        counts[kind] = counts.get(kind, 0) + each.count
    at = {node: position for position, node in enumerate(instance.nodes)}
    return sorted(
        (replace(kind, count=count) for kind, count in counts.items()),
        key=lambda s: (at.get(s.source, 0), at.get(s.target, 0), s.protected, s.gbps),
    )


def _stored(number: Fraction | None) -> float | None:
    return None if number is None or number >= _LARGEST else float(number)
