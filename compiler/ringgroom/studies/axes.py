"""The values along one axis of a study: given as numbers or as text, and checked before any run."""

import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from ringgroom._base import limits
from ringgroom._base.errors import InputError
from ringgroom._base.values import real_number, whole_number
from ringgroom._base.wording import excerpt
from ringgroom.problem.fields import (
    ENOUGH,
    RULE_AXES,
    flag,
    rule_settings,
    sweep_axes,
    wavelengths_or_enough,
)

Axis = float | str | Iterable[float | str] | None

MAX_RUNS = 100_000
_MAX_GROWTH = 1_000
_NUMBER = re.compile(r"\d{1,20}(\.\d{0,20})?|\.\d{1,20}")


def axis_values(name: str, given: Axis) -> list[Any]:
    """The distinct values, in the order given. Text may list values and FIRST:LAST[:STEP]."""
    option = "--seeds" if name == "seed" else flag(name)
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    values = list(islice((v for item in items for v in _expanded(item, option)), MAX_RUNS + 1))
    if not 0 < len(values) <= MAX_RUNS:
        raise InputError(f"{option} should have from 1 to {MAX_RUNS:,} values")
    return list(dict.fromkeys(_CHECKS[name](value, option) for value in values))


def _expanded(item: object, option: str) -> Iterator[object]:
    if not isinstance(item, str):
        yield item
        return
    for part in item.split(","):
        texts = [text.strip() for text in part.split(":")]
        if part.strip().casefold() == ENOUGH:
            yield ENOUGH
            continue
        if len(texts) > 3 or not all(map(_NUMBER.fullmatch, texts)):
            word = f"the word {ENOUGH}, " * (option == "--wavelengths")
            raise InputError(
                f"{option} should be numbers such as 4,6,8, {word}or a range FIRST:LAST[:STEP], "
                f"not {excerpt(item)}"
            )
        # In fractions, so that 0:1:0.1 has 0.3 in it, and ends at 1.
        first, last, step = map(Fraction, (texts[0], texts[:2][-1], (*texts, "1", "1")[2]))
        if last < first or not step:
            raise InputError(f"{option}: the range {part.strip()} should go upwards")
        count = (last - first) // step + 1
        if count > MAX_RUNS:
            raise InputError(f"{option}: {part.strip()} has more than {MAX_RUNS:,} values")
        for value in (first + k * step for k in range(count)):
            yield int(value) if value.denominator == 1 else float(value)


_CHECKS: dict[str, Callable[[Any, str], object]] = {
    "nodes": partial(whole_number, low=3, high=limits.MAX_NODES),
    "tmax": partial(whole_number, low=0, high=limits.MAX_AMOUNT),
    **{name: about.check for name, about in sweep_axes().items()},
    **{name: rule_settings()[name].check for name in RULE_AXES},
    "transceivers": partial(whole_number, low=0, high=limits.MAX_TRANSCEIVERS),
    "wavelengths": wavelengths_or_enough,
    "growth": partial(real_number, high=_MAX_GROWTH),
    "seed": partial(whole_number, low=0, high=2**64 - 1),
}
