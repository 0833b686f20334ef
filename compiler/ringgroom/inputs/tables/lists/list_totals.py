"""The totals and subtotals among the demands of a list."""

from bisect import bisect_left
from fractions import Fraction
from itertools import accumulate

from ringgroom._base.wording import counted, excerpt
from ringgroom.inputs.amounts import shown
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.tables.cells import (
    Numbers,
    Row,
    Table,
    adds_up,
    is_empty,
    is_subtotal,
    is_total,
    rounding_of,
)
from ringgroom.inputs.tables.lists.list_amounts import Amounts, total_of
from ringgroom.inputs.tables.lists.list_layout import ListLayout
from ringgroom.inputs.traffic import Traffic


def is_totals_row(row: Row, ends: tuple[int, int]) -> bool:
    source, target = map(row.cell, ends)
    if is_empty(source) or is_empty(target):
        return any(map(is_total, row.cells))
    if is_total(source):
        return is_subtotal(source) or target.casefold() in (source.casefold(), "all")
    return is_subtotal(target)


def skip_totals(table: Table, layout: ListLayout, amounts: Amounts, *, check: bool) -> None:
    marks = [k for k, row in enumerate(layout.rows) if is_totals_row(row, layout.ends)]
    done = "skipped"
    for column in amounts.used if check else ():
        stated = {k for k in marks if layout.rows[k].cell(column.index)}
        # Rates of single circuits, and amounts in several units, have no plain sum.
        if not stated or (column is amounts.size and amounts.are_circuits):
            continue
        numbers = Numbers(table, ((row, column.index) for row in layout.rows))
        found = [numbers.read(row, column.index) for row in layout.rows]
        for k, added in _wrong_totals(found, marks).items():
            if k in stated:
                cause = f"the total is {shown(found[k])}, but the amounts add up to {shown(added)}"
                place = table.place(layout.rows[k], column.index)
                raise Fault(f"{cause}; correct them, or remove the total", place)
        done = "checked and skipped"
    table.notes.append(f"{done} {counted(len(marks), 'row')} of totals")


def check_nodes_called_total(traffic: Traffic, layout: ListLayout, amounts: Amounts) -> None:
    """A pivot table puts "A, Total, 12" among the demands, and a person "Total, North, 12"."""
    names = dict.fromkeys(filter(is_total, traffic.nodes))
    if not names:
        return
    rows = amounts.rows
    marks = [k for k, row in enumerate(rows) if any(row.cell(end) in names for end in layout.ends)]
    are_sums = not _wrong_totals([total_of(amounts.lots(row)) for row in rows], marks)
    for name in names:
        if are_sums or _sums_each_node(traffic, name):
            cause = f"{excerpt(name)} could be a node or a total; rename it, or remove its rows"
            raise Fault(cause, next(at for pair, at in traffic.places.items() if name in pair))
        traffic.notes.append(f"read {excerpt(name)} as a node, since its amounts are not sums")


def _sums_each_node(traffic: Traffic, name: str) -> bool:
    for near, far in (0, 1), (1, 0):
        pairs = [pair for pair in traffic.amounts if pair[far] == name]
        parts: dict[str, list[Fraction]] = {pair[near]: [] for pair in pairs}
        for pair, amount in traffic.amounts.items():
            if pair[near] in parts and pair[far] != name:
                parts[pair[near]].append(amount)
        if pairs and all(adds_up(traffic.amounts[pair], parts[pair[near]]) for pair in pairs):
            return True
    return False


def _wrong_totals(values: list[Fraction], marks: list[int]) -> dict[int, Fraction]:
    """The totals at `marks` that are no sum, each with the sum of the demands next to it.

    A total covers the demands above it or below it, as far as another total or the list's end.
    So subtotals may be nested, and may head their groups.
    """
    totals = set(marks)
    parts = [value for k, value in enumerate(values) if k not in totals]
    rounding, running = rounding_of(parts), [Fraction(0), *accumulate(parts)]
    cuts = [0, *(k - before for before, k in enumerate(marks)), len(parts)]
    sums = [running[cut] for cut in cuts]
    wrong = {}
    for own, k in enumerate(marks, 1):
        above, below = (bisect_left(sums, sums[own] + sign * values[k]) for sign in (-1, 1))
        near = [j for j in (own - 1, above - 1, above, below - 1, below) if 0 <= j < len(cuts)]
        runs = [(abs(sums[j] - sums[own]), abs(cuts[j] - cuts[own])) for j in near if j != own]
        runs.append((sums[-1], len(parts)))
        if all(abs(values[k] - added) > rounding * (count + 1) for added, count in runs):
            wrong[k] = runs[0][0] or sums[own + 1] - sums[own] or sums[-1]
    return wrong
