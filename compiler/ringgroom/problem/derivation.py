"""How an instance came from what its author wrote: the unit, the rounding and the assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from ringgroom.problem.instance import Instance

GBPS = "Gb/s"


@dataclass(frozen=True)
class Service:
    """So many one-way circuits alike, each of `gbps` Gb/s, and so of `units` whole units."""

    OMITTED_IF_EMPTY: ClassVar = ("protected",)

    source: str
    target: str
    gbps: float
    units: int
    count: int
    protected: bool = False


@dataclass(frozen=True)
class Derivation:
    """One unit of traffic is `unit` of `measure`, which is GBPS wherever it can be.

    With no `measure`, the input did not say what its amounts are in. They came to `written` in
    all, and so to `total_units` once rounded up. `assumed` has the settings that nobody gave, and
    `notes` whatever else was assumed or changed. `services` are the circuits, where known.
    """

    OMITTED_IF_EMPTY: ClassVar = ("unit", "measure", "written", "assumed", "notes", "services")

    total_units: int
    unit: float | None = None
    measure: str | None = None
    written: float | None = None
    assumed: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    services: tuple[Service, ...] = ()

    def true_of(self, instance: "Instance") -> "Derivation | None":
        """The part that still holds, since an instance can be edited or copied with changes."""
        assumed = {k: v for k, v in self.assumed.items() if getattr(instance, k, None) == v}
        kept = replace(self, assumed=assumed)
        if self.total_units != instance.total_demand:
            kept = Derivation(instance.total_demand, self.unit, self.measure, assumed=assumed)
        return None if kept == Derivation(instance.total_demand) else kept
