"""From the amounts of a file to whole units: --symmetric first, and then --unit."""

import math
import re
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ringgroom._base import limits
from ringgroom._base.wording import counted, named
from ringgroom.inputs.amounts import Unit, shown
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.traffic import Pair, Traffic
from ringgroom.problem.derivation import GBPS, Service


class Scale(NamedTuple):
    """One of a file's amounts is `amount` of `measure`, and `divisor` of them make one unit."""

    measure: str | None
    amount: Fraction
    divisor: Fraction | None
    is_stated: bool = True  # False where nothing says what a unit is

    @property
    def unit(self) -> Fraction | None:
        """In `measure`."""
        return self.amount * (self.divisor or 1) if self.is_stated or self.divisor else None


def scale_of(traffic: Traffic, unit: Unit | None) -> Scale:
    """In Gb/s wherever the file or --unit tells, and never by a guess."""
    measure, amount = (traffic.measure or "")[:40] or None, Fraction(1)
    if (prior := traffic.derivation) and prior.unit:
        measure, amount = prior.measure, Fraction(str(prior.unit))
    if size := _gbps_of(measure):
        measure, amount = GBPS, amount * size
    if unit and not unit.is_rate and traffic.circuits and measure == GBPS:
        _check_plain_unit(traffic, unit.size, amount)
    if unit is None or not unit.is_rate:
        divisor = unit.size if unit else traffic.unit
        return Scale(measure, amount, divisor, bool(measure or (prior and prior.unit)))
    if measure not in (None, GBPS):
        cause = f"--unit is a rate, but the file's amounts are in {named(measure)}"
        raise Fault(f"{cause}; give a plain number, in the file's terms")
    if measure is None:
        traffic.notes.append("took the amounts as Gb/s, since the file does not say")
        traffic.remark("The input does not say what its amounts are in. They were taken as Gb/s.")
    return Scale(GBPS, amount, unit.size / amount)


def _gbps_of(measure: str | None) -> Fraction | None:
    if measure is None or measure == GBPS:
        return None if measure is None else Fraction(1)
    from ringgroom.inputs.rates import gbps_of

    return gbps_of(measure)


def _check_plain_unit(traffic: Traffic, unit: Fraction, gbps: Fraction) -> None:
    """With rates in Mb/s, --unit 1.25 was hardly meant so; nor --unit 155 with rates in Gb/s."""
    largest = max(rate for circuits in traffic.circuits.values() for rate, _ in circuits)
    too_small = gbps == Fraction(1, 1000) and unit <= min(largest / 100, Fraction(10))
    is_line_rate = largest >= 1 and unit in (25, 40, 100, 400)
    if too_small or (gbps == 1 and unit > max(largest, Fraction(10)) and not is_line_rate):
        size = shown(unit).replace(",", "")
        raise Fault(f"--unit {size} could be in Gb/s or in Mb/s; give {size}G or {size}M")


def mirror(traffic: Traffic) -> None:
    """Give each one-way demand its return. A pair given both ways must agree, and is kept."""
    copied, protected, circuits = 0, traffic.protected or {}, traffic.circuits
    for pair, amount in list(traffic.amounts.items()):
        back = pair[1], pair[0]
        if back not in traffic.amounts:
            traffic.amounts[back], traffic.places[back] = amount, traffic.places[pair]
            copied += 1
            if pair in protected:
                protected[back] = protected[pair]
            if pair in circuits:
                circuits[back] = circuits[pair]
        elif traffic.amounts[back] != amount:
            raise Fault(
                f"--symmetric does not fit: {_between(pair)} is {shown(amount)}, but the way back "
                f"is {shown(traffic.amounts[back])} ({traffic.places[back]}); make them equal, "
                "remove one, or leave out --symmetric",
                traffic.places[pair],
            )
        elif protected.get(pair) != protected.get(back) or circuits.get(pair) != circuits.get(back):
            how = "made up" if protected.get(pair) == protected.get(back) else "protected"
            raise Fault(
                f"--symmetric does not fit: {_between(pair)} is not {how} as the way back is "
                f"({traffic.places[back]}); make them alike, or leave out --symmetric",
                traffic.places[pair],
            )
    note = f"--symmetric copied {counted(copied, 'demand')} to the opposite direction"
    if kept := len(traffic.amounts) // 2 - copied:
        note += f" and kept {counted(kept, 'pair')} already given both ways"
    traffic.notes.append(note)
    if copied:
        traffic.remark(f"The way back was added to {counted(copied, 'one-way demand')}.")


def is_one_way(traffic: Traffic) -> bool:
    return bool(traffic.amounts) and not any((d, s) in traffic.amounts for s, d in traffic.amounts)


def in_units(traffic: Traffic, scale: Scale) -> tuple[dict[Pair, Fraction], dict[Pair, Fraction]]:
    """The unprotected and the protected demands in exact units. Each is rounded up on its own.

    Two circuits never share a unit, so each of those is rounded up already.
    """
    protected, unit = traffic.protected or {}, scale.divisor
    plain = traffic.amounts | {pair: traffic.amounts[pair] - x for pair, x in protected.items()}
    parts: tuple[dict[Pair, Fraction], dict[Pair, Fraction]] = {}, {}
    rounded = 0
    for is_protected, amounts in enumerate((plain, protected)):
        for pair, amount in amounts.items():
            if lots := traffic.circuits.get(pair):
                units = Fraction(0)
                for (rate, kind), count in lots.items():
                    if kind == is_protected:
                        exact = _divided(traffic, pair, rate, unit)
                        rounded += count * (exact.denominator != 1)
                        units += count * math.ceil(exact)
            else:
                units = _divided(traffic, pair, amount, unit)
                rounded += units.denominator != 1
            if units.numerator > limits.MAX_AMOUNT * units.denominator:
                raise Fault(
                    f"{_between(pair)} is {shown(units, 12)} units, and the limit is "
                    f"{limits.MAX_AMOUNT:,}; give a larger --unit",
                    traffic.places[pair],
                )
            parts[is_protected][pair] = units
    if unit is not None:
        total = sum(math.ceil(amount) for part in parts for amount in part.values())
        traffic.notes.append(_rounding(traffic, unit, total, rounded))
    elif traffic.circuits and scale.measure == GBPS:
        traffic.notes.append(f"took {shown(scale.amount)} {GBPS} as one unit (see --unit)")
    if unit not in (None, 1) and traffic.derivation and traffic.derivation.unit:
        traffic.remark("The traffic was in whole units already, and was rounded to new ones.")
    return parts


def services_of(traffic: Traffic, scale: Scale) -> list[Service]:
    """The circuits, where their rates in Gb/s are known."""
    unit = scale.divisor or Fraction(1)
    if traffic.derivation:
        found = list(traffic.derivation.services)
        given = {(each.source, each.target) for each in found}
        found += [  # as --symmetric adds them
            replace(each, source=each.target, target=each.source)
            for each in found
            if (each.target, each.source) not in given
            and (each.target, each.source) in traffic.amounts
        ]
        return [replace(each, units=math.ceil(each.units / unit)) for each in found]
    services = [
        Service(*pair, float(rate * scale.amount), math.ceil(rate / unit), count, protected)
        for pair, circuits in traffic.circuits.items()
        for (rate, protected), count in circuits.items()
        if pair in traffic.amounts
    ]
    return services if scale.measure == GBPS and all(0 < s.gbps < 1e18 for s in services) else []


def _divided(traffic: Traffic, pair: Pair, amount: Fraction, unit: Fraction | None) -> Fraction:
    if unit is not None:
        return amount / unit
    if amount.denominator == 1:
        return amount
    if traffic.circuits:
        size = f"{shown(amount)} {traffic.measure or ''}".strip()
        cause = f"{_between(pair)} has a circuit of {size}, not a whole number"
        raise Fault(f"{cause}; give --unit, such as 1.25G for an OTN slot", traffic.places[pair])
    raise Fault(
        f"{_between(pair)} is {shown(amount)}, not a whole number; give --unit, the "
        "size of one unit in the file's terms (--unit 1 rounds each amount up)",
        traffic.places[pair],
    )


def _rounding(traffic: Traffic, unit: Fraction, total: int, rounded: int) -> str:
    written = sum(traffic.amounts.values(), Fraction(0))
    is_plain = _gbps_of(traffic.measure) and not re.search(r"\d", traffic.measure or "")
    measure = f" {traffic.measure}" if is_plain else ""
    divided = f"divided a total of {shown(written)}{measure} by --unit {shown(unit)}{measure}"
    if not rounded:
        return f"{divided}, with no rounding"
    added = total - written / unit
    share = shown(100 * added * unit / written, 3)
    again = ", on top of any rounding that made this instance" if traffic.in_units else ""
    each = counted(rounded, "circuit" if traffic.circuits else "demand")
    return f"{divided}; rounding up {each} added {shown(added, 9)} units ({share}%){again}"


def _between(pair: Pair) -> str:
    return f"the traffic from {named(pair[0])} to {named(pair[1])}"
