"""A section of the work order: a part of the page, and a sheet of the workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from ringgroom.problem.plan import Plan
from ringgroom.reports.listing import arcs, circuits
from ringgroom.reports.typography import printable

# Past any of these a browser would crawl, and the workbook take seconds to write.
MOST_LIGHTPATHS, MOST_ROUTES, MOST_GRID_CELLS = 5_000, 12_000, 200_000
ROWS_WHEN_CUT = 300


class Site(str):
    """A cell that holds a site's name, which is at `place` on the ring."""

    place: int


class Share(float):
    """A cell that is shown as a percentage."""


class Money(float):
    """A cell of a column that is shown with cents, unless it has none."""


@dataclass(frozen=True)
class Table:
    """Cells by their heading. A cell is text or a number; a `Decimal` keeps its places.

    The `notes` come before it, and `total` is its last row. A list that was cut has its `length`.
    """

    id: str
    title: str
    columns: Mapping[str, Sequence[object]]
    notes: Sequence[str] = ()
    total: Sequence[object] = ()
    length: int = 0

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    @cached_property
    def numeric(self) -> list[bool]:
        return [any(not isinstance(cell, str) for cell in c) for c in self.columns.values()]


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    tables: Sequence[Table]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def sites(plan: Plan) -> dict[str, Site]:
    cells = {name: Site(printable(name)) for name in plan.instance.nodes}
    for place, cell in enumerate(cells.values()):
        cell.place = place
    return cells


def sentences(*texts: object) -> list[str]:
    """One paragraph, of those that apply."""
    return [" ".join(text for text in texts if text and isinstance(text, str))]


def totals(columns: Mapping[str, Sequence[object]]) -> list[object]:
    """Blank under a column that is not all numbers."""

    def total(cells: Sequence[object]) -> object:
        numbers = [cell for cell in cells if isinstance(cell, int | float)]
        if not numbers or len(numbers) < len(cells):
            return ""
        return type(numbers[0])(sum(Decimal(repr(cell)) for cell in numbers))

    return ["Total", *(total(cells) for cells in list(columns.values())[1:])]


def row_limit(plan: Plan) -> int | None:
    """Where long lists stop, in a plan that is too large to show whole."""
    whole = (
        len(arcs(plan)) <= MOST_LIGHTPATHS
        and len(circuits(plan)) <= MOST_ROUTES
        and plan.instance.n * plan.wavelengths_used <= MOST_GRID_CELLS
    )
    return None if whole else ROWS_WHEN_CUT


def cut_note(length: int, limit: int | None, where: str) -> list[str]:
    if limit is None or length <= limit:
        return []
    return [f"These are the first {limit:,} of {length:,} rows; {where}."]
