"""How an input is to be read."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Self

from ringgroom._base import limits
from ringgroom._base.errors import InputError
from ringgroom.inputs.amounts import parse_unit
from ringgroom.problem.fields import flag, settings


@dataclass(frozen=True)
class ReadOptions:
    unit: Fraction | None = None
    ring: list[str] | None = None
    symmetric: bool = False
    sheet: str | None = None
    layer: str | None = None
    overrides: dict[str, Any] = field(default_factory=dict)  # of the instance's settings

    @classmethod
    def checked(cls, **keywords: Any) -> Self:
        """From the keywords of `read_instance`, before a file can be blamed for them."""
        for name in keywords.keys() - _PARSERS.keys() - settings().keys():
            raise TypeError(f"read_instance() got an unexpected keyword argument {name!r}")
        given = {name: value for name, value in keywords.items() if value is not None}
        overrides = {
            name: settings()[name].check(value, flag(name))
            for name, value in given.items()
            if name not in _PARSERS
        }
        parsed = {name: parse(given[name]) for name, parse in _PARSERS.items() if name in given}
        return cls(**parsed, overrides=overrides)


def _ring_names(ring: Sequence[str]) -> list[str]:
    if isinstance(ring, str):  # as in CSV, a name with a comma goes in double quotes
        ring = next(csv.reader([" ".join(ring.splitlines())], skipinitialspace=True))
    names = [str(name).strip() for name in ring]
    if not all(names) or not 3 <= len(names) <= limits.MAX_NODES:
        raise InputError(f"--ring should be 3 to {limits.MAX_NODES} node names, such as A,B,C")
    return names


_PARSERS: dict[str, Any] = {
    "unit": parse_unit,
    "ring": _ring_names,
    "symmetric": bool,
    "sheet": str,
    "layer": str,
}
