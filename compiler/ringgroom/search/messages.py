"""What the search's process tells its parent, besides plans and bounds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """A stage of the exact solve begins."""

    name: str
    highs_version: str | None = None


@dataclass(frozen=True)
class Note:
    """Something for the plan's reader; or, if it is not to be `kept`, only for whoever waits."""

    text: str
    kept: bool = True
