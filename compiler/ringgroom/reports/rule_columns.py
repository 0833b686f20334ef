"""The columns that rules add to the lists of lightpaths and routes, in every view."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan
from ringgroom.reports.listing import Arc, Circuit, circuits

_MS_PER_KM = Decimal("0.0049")  # of light in fibre
MS_PLACES = 3  # for a reader; a CSV file has one more


class Column(NamedTuple):
    """Its heading in a CSV file and for a reader, and its cell for an arc or a circuit."""

    key: str
    title: str
    cell: Callable[[Any], object]


def km(metres: int) -> Decimal:
    return Decimal(metres) / 1000


def latency_ms(metres: int, places: int = MS_PLACES) -> Decimal:
    return round(km(metres) * _MS_PER_KM, places)


def _state(entry: Arc | Circuit) -> str:
    return "existing" if entry.existing else "new"


def _copy(circuit: Circuit) -> str:
    return f"P{circuit.pair} {circuit.way}" if circuit.pair else ""


def lightpath_columns(instance: Instance, places: int = MS_PLACES + 1) -> list[Column]:
    lengths = [
        Column("km", "km", lambda entry: km(entry.metres)),
        Column("latency_ms", "ms", lambda entry: latency_ms(entry.metres, places)),
    ]
    state = [Column("state", "State", _state)]
    return (lengths if instance.span_km else []) + (state if instance.existing else [])


def route_columns(instance: Instance, places: int = MS_PLACES + 1) -> list[Column]:
    copy = [] if instance.protected is None else [Column("protected_copy", "Copy", _copy)]
    return copy + lightpath_columns(instance, places)


def route_rows(plan: Plan, names: Mapping[str, str]) -> Iterator[list[object]]:
    """Each route's ends, units, lightpaths, stops and the rules' cells, named by `names`."""
    then = " > "  # a spreadsheet could read "3 12" or "3-12" as a number or a date
    columns, name = route_columns(plan.instance), names.__getitem__
    for each in circuits(plan):
        ridden, stops = then.join(map(str, each.lightpaths)), then.join(map(name, each.stops))
        row = [name(each.source), name(each.target), each.units, ridden, stops]
        yield row + [column.cell(each) for column in columns] if columns else row
