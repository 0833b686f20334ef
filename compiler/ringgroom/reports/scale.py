"""The way back from units to what the input was written in."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from ringgroom._base.wording import counted
from ringgroom.problem.instance import Instance
from ringgroom.reports.typography import number, printable

_UNNAMED = "in the input's terms"


class Scale(NamedTuple):
    """One unit is `unit` of `measure`. With no `unit`, units are all that there is to show."""

    unit: float | None = None
    measure: str = ""

    @classmethod
    def of(cls, instance: Instance) -> Self:
        known = instance.derivation
        if not (known and known.unit):
            return cls()
        if known.measure:
            return cls(known.unit, printable(known.measure))
        return cls() if known.unit == 1 else cls(known.unit, _UNNAMED)

    @property
    def heading(self) -> str:
        return "input's terms" if self.measure == _UNNAMED else self.measure or "units"

    def value(self, units: int) -> float:
        return float(f"{units * self.unit:.15g}") if self.unit else units

    def text(self, units: int) -> str:
        if self.unit:
            return f"{number(self.value(units))} {self.measure}"
        return counted(units, "unit")

    def column(self, title: str, units: Sequence[int]) -> dict[str, Sequence[object]]:
        """In the input's measure."""
        values = {each: self.value(each) for each in set(units)}
        return {f"{title} ({self.heading})" if self.unit else title: [values[u] for u in units]}

    def columns(self, title: str, units: Sequence[int]) -> dict[str, Sequence[object]]:
        """In the input's measure and in units, for those who set up tributary slots."""
        if not self.unit:
            return {title: units}
        return {f"{title} (units)": units} | self.column(title, units)
