"""What the search's process tells its parent, besides plans and bounds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """A stage of the exact solve begins."""

    name: str
    highs_version: str | None = None


@dataclass(frozen=True)
class Note:
    """Something for the plan's reader."""

    text: str


class Compiling:
    """The local search waits for its compiler."""
