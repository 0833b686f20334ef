"""Counts and names, as a caller or a message gives them."""

from collections.abc import Iterable

from ringgroom.documents import excerpt
from ringgroom.errors import InputError

_LONGEST = 255  # no node and no file has a longer name


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def named(name: str) -> str:
    """The name itself, or an excerpt if it is too long or a terminal would act on it."""
    return name if name.isprintable() and len(name) <= _LONGEST else excerpt(name)


def listed(names: Iterable[str], most: int = 10) -> str:
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(f'"{n}"' if "," in n else n for n in map(named, every[:most])) + more


def distinct(asked: Iterable[str] | str, what: str) -> list[str]:
    """One name or several, in order and each once."""
    names = [asked] if isinstance(asked, str) else list(dict.fromkeys(asked))
    if not names:
        raise InputError(f"name at least one {what}")
    return names
