"""The entries of a plan, and the part of an earlier plan that an instance keeps."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ringgroom.problem.ring import Direction


@dataclass(frozen=True)
class ExistingLightpath:
    """One wavelength (from 1) from `source` to `target`."""

    id: int
    source: str
    target: str
    direction: Direction
    wavelength: int


@dataclass(frozen=True)
class Lightpath:
    """One wavelength (from 1) from `source` to `target`, which carries `load` units."""

    id: int
    source: str
    target: str
    direction: Direction
    wavelength: int
    load: int

    def to_json(self) -> dict[str, Any]:
        return vars(self).copy()


@dataclass(frozen=True)
class Route:
    """Some units of one demand, and the ids of the lightpaths that they ride, in order.

    A `protected` route is one of the two copies of its units, which go opposite ways.
    """

    source: str
    target: str
    units: int
    lightpaths: tuple[int, ...]
    protected: bool = False

    def to_json(self) -> dict[str, Any]:
        """By hand, for speed: a plan may have a million."""
        entry = vars(self) | {"lightpaths": list(self.lightpaths)}
        if not self.protected:
            del entry["protected"]
        return entry


@dataclass(frozen=True)
class Existing:
    """Lightpaths that stay lit, and routes that stay on them and count toward the demands."""

    OMITTED_IF_EMPTY: ClassVar = ("routes",)

    lightpaths: tuple[ExistingLightpath, ...]
    routes: tuple[Route, ...] = ()
