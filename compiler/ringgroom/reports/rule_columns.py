"""The columns that rules add to the lists of lightpaths and routes, in every view."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan
from ringgroom.reports.listing import Arc, Circuit, circuits

_MS_PER_KM = Decimal("0.0049")  # of light in fibre


class Column(NamedTuple):
    """Its heading in a CSV file and for a reader, and its cell for an arc or a circuit."""

    key: str
    title: str
    cell: Callable[[Any], object]
    is_number: bool = False


def km(metres: int) -> str:
    return f"{Decimal(metres) / 1000:f}"


def latency_ms(metres: int) -> str:
    return f"{Decimal(metres) / 1000 * _MS_PER_KM:.4f}"


def _state(entry: Arc | Circuit) -> str:
    return "existing" if entry.existing else "new"


def _copy(circuit: Circuit) -> str:
    return f"P{circuit.pair} {circuit.way}" if circuit.pair else ""


def lightpath_columns(instance: Instance) -> list[Column]:
    lengths = [
        Column("km", "km", lambda entry: km(entry.metres), is_number=True),
        Column("latency_ms", "ms", lambda entry: latency_ms(entry.metres), is_number=True),
    ]
    state = [Column("state", "State", _state)]
    return (lengths if instance.span_km else []) + (state if instance.existing else [])


def route_columns(instance: Instance) -> list[Column]:
    copy = [] if instance.protected is None else [Column("protected_copy", "Copy", _copy)]
    return copy + lightpath_columns(instance)


def route_rows(plan: Plan, names: Mapping[str, str]) -> Iterator[list[object]]:
    """Each route's ends, units, lightpaths, stops and the rules' cells, named by `names`."""
    then = " > "  # a spreadsheet could read "3 12" or "3-12" as a number or a date
    columns = route_columns(plan.instance)
    for each in circuits(plan):
        ridden, stops = (
            then.join(map(str, each.lightpaths)),
            then.join(names[s] for s in each.stops),
        )
        more = [column.cell(each) for column in columns]
        yield [names[each.source], names[each.target], each.units, ridden, stops, *more]
