"""The options that pick the columns and the rows of a list."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from ringgroom._base.errors import InputError
from ringgroom._base.values import is_list
from ringgroom._base.wording import excerpt
from ringgroom.problem.fields import flag

COLUMN_OPTIONS = "source_column", "target_column", "amount", "where", "ignore"


class Condition(NamedTuple):
    heading: str
    value: str
    equal: bool


@dataclass(frozen=True)
class ColumnOptions:
    source_column: str | None = None
    target_column: str | None = None
    amount: tuple[str, ...] = ()
    where: tuple[Condition, ...] = ()
    ignore: tuple[str, ...] = ()

    @classmethod
    def checked(cls, keywords: Mapping[str, Any]) -> Self:
        given = {name: keywords[name] for name in COLUMN_OPTIONS if name in keywords}
        if isinstance(where := given.get("where"), Mapping):
            given["where"] = [f"{key}={value}" for key in where for value in _each(where[key])]
        for name, value in given.items():
            texts = _each(value)
            if name == "where":
                given[name] = tuple(map(_condition, texts))
            elif not all(texts) or (name.endswith("_column") and len(texts) != 1):
                raise InputError(f"{flag(name)} should be a column's heading, not {excerpt(value)}")
            else:
                given[name] = texts[0] if name.endswith("_column") else texts
        return cls(**given)

    @property
    def flags(self) -> list[str]:
        """Those that were given."""
        return [flag(name) for name in COLUMN_OPTIONS if getattr(self, name)]


def _each(value: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(x).strip() for x in (value if is_list(value) else [value])))


def _condition(text: str) -> Condition:
    heading, sign, value = text.partition("=")
    if not (sign and heading.rstrip("! ")):
        raise InputError(f"--where should be HEADING=VALUE, such as Year=2026, not {excerpt(text)}")
    return Condition(heading.removesuffix("!").strip(), value.strip(), not heading.endswith("!"))
