"""Exact amounts: 1.1 is eleven tenths, and never the nearest binary float."""

import numbers
import re
from decimal import Context, Decimal
from fractions import Fraction

from ringgroom._base import limits
from ringgroom._base.errors import InputError
from ringgroom._base.wording import excerpt
from ringgroom.inputs.faults import Fault

_SMALL = [Fraction(k) for k in range(256)]
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?0*(?P<exponent>\d+))?")


def parse_amount(text: str, place: str) -> Fraction:
    """A number as programs write it, with a decimal point and no separators."""
    text = text.strip()
    if len(text) > limits.MAX_NUMBER_LENGTH:
        raise Fault(
            f"the amount {excerpt(text)} is longer than the limit of "
            f"{limits.MAX_NUMBER_LENGTH} characters",
            place,
        )
    match = _NUMBER.fullmatch(text)
    if not match:
        raise not_a_number(text, place)
    if len(match["exponent"] or "") > 3:  # 1e999999 takes long even to build
        raise Fault(f"the amount {text} is past the limit of three digits in an exponent", place)
    return _in_range(Fraction(Decimal(text)), place)


def amount_of(value: object, place: str) -> Fraction:
    """A Python or numpy number. A float counts as the digits that it prints."""
    if type(value) is int and 0 <= value < len(_SMALL):  # most are, and a large matrix has 65,000
        return _SMALL[value]
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise not_a_number(value, place)
    if isinstance(value, numbers.Rational):
        return _in_range(Fraction(int(value.numerator), int(value.denominator)), place)
    return parse_amount(str(value), place)


def parse_unit(unit: object) -> Fraction:
    try:
        size = parse_amount(unit, "") if isinstance(unit, str) else amount_of(unit, "")
    except Fault:
        size = Fraction(0)
    if not size:
        wanted = "a number above 0 or a rate, such as 2.5 or 1.25G"
        raise InputError(f"--unit should be {wanted}, not {excerpt(unit)}")
    return size


def not_a_number(value: object, place: str) -> Fault:
    return Fault(f"{excerpt(value)} is not a number; write the amount alone, or 0 for none", place)


def shown(amount: Fraction, digits: int = 20) -> str:
    value = Context(prec=digits).divide(amount.numerator, amount.denominator)
    return f"{value:,f}" if -9 < value.adjusted() < 25 else f"{value:g}"


def _in_range(amount: Fraction, place: str) -> Fraction:
    if abs(amount.numerator) > limits.MAX_WRITTEN_AMOUNT * amount.denominator:
        raise Fault(f"the amount is past the limit of {limits.MAX_WRITTEN_AMOUNT:.0e}", place)
    if amount.numerator < 0:
        raise Fault(f"the amount {shown(amount)} is negative; traffic is 0 or more", place)
    return amount
