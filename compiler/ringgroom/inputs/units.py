"""From the amounts of a file to whole units: --symmetric first, and then --unit."""

import math
from fractions import Fraction

from ringgroom._base import limits
from ringgroom._base.wording import counted, named
from ringgroom.inputs.amounts import shown
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.traffic import Pair, Traffic


def mirror(traffic: Traffic) -> None:
    """Give each one-way demand its return. A pair given both ways must agree, and is kept."""
    copied, protected = 0, traffic.protected or {}
    for pair, amount in list(traffic.amounts.items()):
        back = pair[1], pair[0]
        if back not in traffic.amounts:
            traffic.amounts[back], traffic.places[back] = amount, traffic.places[pair]
            copied += 1
            if pair in protected:
                protected[back] = protected[pair]
        elif traffic.amounts[back] != amount:
            raise Fault(
                f"--symmetric does not fit: {_between(pair)} is {shown(amount)}, but the way back "
                f"is {shown(traffic.amounts[back])} ({traffic.places[back]}); make them equal, "
                "remove one, or leave out --symmetric",
                traffic.places[pair],
            )
        elif protected.get(pair) != protected.get(back):
            raise Fault(
                f"--symmetric does not fit: {_between(pair)} is not protected as the way back is "
                f"({traffic.places[back]}); make them alike, or leave out --symmetric",
                traffic.places[pair],
            )
    note = f"--symmetric copied {counted(copied, 'demand')} to the opposite direction"
    if kept := len(traffic.amounts) // 2 - copied:
        note += f" and kept {counted(kept, 'pair')} already given both ways"
    traffic.notes.append(note)


def is_one_way(traffic: Traffic) -> bool:
    return bool(traffic.amounts) and not any((d, s) in traffic.amounts for s, d in traffic.amounts)


def in_units(
    traffic: Traffic, unit: Fraction | None
) -> tuple[dict[Pair, Fraction], dict[Pair, Fraction]]:
    """The unprotected and the protected demands in exact units. Each is rounded up on its own."""
    protected = traffic.protected or {}
    plain = traffic.amounts | {pair: traffic.amounts[pair] - x for pair, x in protected.items()}
    parts = _divided(traffic, plain, unit), _divided(traffic, protected, unit)
    if unit is not None:
        exact = [amount for part in parts for amount in part.values()]
        rounded = sum(amount.denominator != 1 for amount in exact)
        traffic.notes.append(_rounding(traffic, unit, sum(map(math.ceil, exact)), rounded))
    return parts


def _divided(
    traffic: Traffic, written: dict[Pair, Fraction], unit: Fraction | None
) -> dict[Pair, Fraction]:
    amounts = {}
    for pair, amount in written.items():
        amounts[pair] = exact = amount if unit is None else amount / unit
        if exact.denominator != 1 and unit is None:
            raise Fault(
                f"{_between(pair)} is {shown(amount)}, not a whole number; give --unit, the "
                "size of one unit in the file's terms (--unit 1 rounds each amount up)",
                traffic.places[pair],
            )
        if math.ceil(exact) > limits.MAX_AMOUNT:
            raise Fault(
                f"{_between(pair)} is {shown(exact, 12)} units, and the limit is "
                f"{limits.MAX_AMOUNT:,}; give a larger --unit",
                traffic.places[pair],
            )
    return amounts


def _rounding(traffic: Traffic, unit: Fraction, total: int, rounded: int) -> str:
    written = sum(traffic.amounts.values(), Fraction(0))
    divided = f"divided a total of {shown(written)} by --unit {shown(unit)}"
    if not rounded:
        return f"{divided}, with no rounding"
    added = total - written / unit
    share = shown(100 * added * unit / written, 3)
    again = ", on top of any rounding that made this instance" if traffic.in_units else ""
    return (
        f"{divided}; rounding up {counted(rounded, 'demand')} added "
        f"{shown(added, 9)} units ({share}%){again}"
    )


def _between(pair: Pair) -> str:
    return f"the traffic from {named(pair[0])} to {named(pair[1])}"
