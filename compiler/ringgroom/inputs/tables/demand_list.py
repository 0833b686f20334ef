"""A table with one demand in each row: source, target and amount."""

import re
from collections import Counter
from fractions import Fraction

from ringgroom._base.wording import counted, excerpt, listed
from ringgroom.inputs.amounts import shown
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.tables import protection_column
from ringgroom.inputs.tables.cells import (
    Numbers,
    Row,
    Table,
    adds_up,
    is_empty,
    is_number,
    is_total,
    is_word,
)
from ringgroom.inputs.traffic import Traffic

_SOURCE = "source src from origin orig ingress start sender von quelle origen origine"
_TARGET = "target tgt to destination dest dst egress end sink receiver nach ziel destino"
_AMOUNT = (
    "amount demand demands traffic unit units value volume bandwidth bw rate bitrate load "
    "gbps mbps kbps gbit mbit gb mb erlang erlangs menge verkehr demanda trafic"
)
_WEAK_AMOUNT = "capacity weight count quantity qty circuits channels size flow"
_FILLERS = {"node", "site", "id", "name", "city", "pop", "location", "station", "router"}
_LABELS = {"id", "name", "no", "nr", "number", "type", "class", "date", "routing", "cost"}
_ENDS = {"source": {"a", "1", "s"}, "target": {"b", "z", "2", "d", "t"}}
_HEADER_ROWS = 100
_FIX = "head the columns source, target and amount"


def read(table: Table) -> Traffic | None:
    """None if the table is not a demand list."""
    for position, row in enumerate(table.rows[:_HEADER_ROWS]):
        rows = table.rows[position + 1 :] if _names_both_ends(row) else []
        if _names_both_ends(row) and not _heads_a_matrix(row, rows):
            if not is_header(row) and not _fits(row, rows):
                continue  # a title such as "From, to"
            columns = _columns(table, row, rows)
            _skip_titles(table, table.rows[:position], columns)
            return _demands(table, rows, columns, row, protection_column.find(table, row))
    return _headerless(table)


def is_header(row: Row) -> bool:
    return _names_both_ends(row) and any(_role(cell) in ("amount", "weak") for cell in row.cells)


def _names_both_ends(row: Row) -> bool:
    return len(row.cells) < 1000 and {"source", "target"} <= {_role(cell) for cell in row.cells}


def _fits(header: Row, rows: list[Row]) -> bool:
    return bool(rows) and len(header.filled) >= len(rows[0].filled)


def _heads_a_matrix(header: Row, rows: list[Row]) -> bool:
    """Nodes may be called Source and Target too, or Site A and Site B."""
    return len(set(header.filled[1:]) & {row.cells[0] for row in rows}) >= 2 and not any(
        row.cells == header.cells for row in rows
    )


def _role(cell: str) -> str | None:
    if not is_word(cell):
        return None
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", re.sub(r"[(\[].*", "", cell[:80]))
    words = re.findall(r"[^\W_]+", spaced.casefold())
    core = [word for word in words if word not in _FILLERS]
    for role, known in ("source", _SOURCE), ("target", _TARGET):
        if len(core) == 1 and core[0] in known.split():
            return role
        # "Node A" and "Z end", but not the bare "A" of a matrix
        if len(words) == 2 and set(words) - _FILLERS - {"end"} in ({x} for x in _ENDS[role]):
            return role
    for role, known in ("amount", _AMOUNT), ("weak", _WEAK_AMOUNT):
        if set(words) & set(known.split()) and not set(words) & _LABELS:
            return role
    return None


def _skip_titles(table: Table, titles: list[Row], columns: list[int]) -> None:
    """Sorting a sheet can move its header down among the demands, which are no titles."""
    below = {cell for row in table.rows[len(titles) :] for cell in row.cells} if titles else set()
    for row in titles:
        source, target, amount = map(row.cell, columns)
        fits = source and target and is_number(amount)
        if fits or (_is_demand(row) and len(below.intersection(row.filled)) > 1):
            cause = "a demand stands above the header; move it below, or start the line with #"
            raise Fault(cause, table.place(row))
    if titles:
        table.notes.append(f"skipped {counted(len(titles), 'line')} above the table")


def _is_demand(row: Row) -> bool:
    return len(row.filled) > 2 and any(map(is_number, row.cells))


def _columns(table: Table, header: Row, rows: list[Row]) -> list[int]:
    roles = [_role(cell) for cell in header.cells]

    def having(role: str) -> list[int]:
        return [index for index, found in enumerate(roles) if found == role]

    amounts = having("amount") or having("weak")
    amounts = [k for k in amounts if any(is_number(row.cell(k)) for row in rows)] or amounts
    chosen = []
    for role, found in (
        ("source", having("source")),
        ("target", having("target")),
        ("amount", amounts),
    ):
        if not found:
            raise Fault(f"no column is headed as the {role}; {_FIX}", table.place(header))
        if len(found) > 1:
            names = listed(header.cells[index] for index in found)
            cause = f"any of the columns {names} could be the {role}; rename or remove all but one"
            raise Fault(cause, table.place(header))
        chosen += found
    taken = [*chosen, protection_column.find(table, header)]
    others = [index for index, cell in enumerate(header.cells) if cell and index not in taken]
    for index in others:
        if header.cells[index].casefold() in ("unit", "units", "uom"):
            units = {row.cell(index).casefold() for row in rows} - {""}
            if len(units) > 1:
                cause = f"the amounts are in several units ({listed(sorted(units))})"
                raise Fault(f"{cause}; convert them to one", table.place(header, index))
    if others:
        ignored = listed(header.cells[index] for index in others)
        used = excerpt(header.cells[chosen[2]])
        table.notes.append(f"took the amounts from the column {used} and ignored {ignored}")
    return chosen


def _headerless(table: Table) -> Traffic | None:
    """Two names and a number in most rows. With digits for names, it could be a matrix."""
    rows = table.rows
    alike = [row for row in rows if len(row.cells) > 2 and all(map(is_word, row.cells[:2]))]
    if 2 * sum(any(map(is_number, row.cells[2:])) for row in alike) <= len(rows):
        return None
    start = next((k for k, row in enumerate(rows) if len(row.filled) > 1), 0)
    first = rows[start]
    if len(first.cells) != 3 or not is_number(first.cells[2]):
        raise Fault(f"this looks like a list of demands; {_FIX}", table.place(first))
    columns = [0, 1, 2]
    _skip_titles(table, rows[:start], columns)
    table.notes.append("assumed that the columns are source, target and amount")
    return _demands(table, rows[start:], columns, first)


def _demands(
    table: Table, rows: list[Row], columns: list[int], header: Row, protection: int | None = None
) -> Traffic:
    traffic = Traffic("a demand list", declared=False)
    if not rows:
        raise Fault("there are no demands below the header", table.place(header))
    *ends, value = columns
    numbers = Numbers(table, ((row, value) for row in rows))
    usual = Counter(row.written for row in rows).most_common(1)[0][0]
    amounts: list[Fraction] = []
    totals: list[tuple[Row, int, int]] = []
    for row in rows:
        _check_row(table, row, header, value, usual)
        source, target = (table.name(row, index) for index in ends)
        if _is_totals_row(row, source, target):
            totals.append((row, totals[-1][2] if totals else 0, len(amounts)))
            continue
        for name, index, role in zip((source, target), ends, ("source", "target"), strict=True):
            if is_empty(name):
                cause = f"the {role} is missing; fill it in, or start the line with #"
                raise Fault(cause, table.place(row, index))
            if name not in traffic.nodes:
                traffic.add_node(name, table.place(row, index))
        if not row.cell(value):
            raise Fault("the amount is missing; write 0 for none", table.place(row, value))
        amounts.append(numbers.read(row, value))
        traffic.add_demand(source, target, amounts[-1], table.place(row, value))
        if protection is not None:
            wanted = protection_column.is_protected(table, row, protection)
            traffic.protect(source, target, amounts[-1] * wanted)
    if protection is not None:
        table.notes.append(
            f"took the protection from the column {excerpt(header.cell(protection))}"
        )
    _check_totals(table, totals, amounts, numbers, value)
    _check_nodes_called_total(traffic)
    return traffic


def _check_row(table: Table, row: Row, header: Row, value: int, usual: int) -> None:
    """An unquoted 1,234 or 2,5 falls into two cells, and the first would pass for the amount."""
    after = row.cell(value + 1)
    # Where most rows leave out a last column, thousands can spill into it.
    thousands = row.written > usual and re.fullmatch(r"\d{3}(\.\d+)?", after)
    spills = row.written > max(usual, header.written) or (
        table.comma_separated and (thousands or not header.cell(value + 1))
    )
    beyond = [cell for cell in row.cells[len(header.cells) :] if cell]
    if (beyond and beyond[0][0] != "#") or (spills and after[:1].isdigit()):
        cause = "the row has more cells than the header; quote any cell that holds the separator"
        raise Fault(cause, table.place(row))
    if any("\n" in cell and is_number(cell.rpartition(",")[2]) for cell in row.cells):
        raise Fault("a quotation mark joins this row to the next; remove it", table.place(row))


def _is_totals_row(row: Row, source: str, target: str) -> bool:
    if is_empty(source) or is_empty(target):
        return any(map(is_total, row.cells))
    return is_total(source) and target.casefold() in (source.casefold(), "all")


def _check_totals(
    table: Table,
    totals: list[tuple[Row, int, int]],
    amounts: list[Fraction],
    numbers: Numbers,
    value: int,
) -> None:
    """A total covers the rows since the total before it; the first and last may cover them all."""
    for position, (row, start, end) in enumerate(totals):
        total = numbers.read(row, value)
        spans = [amounts[start:end], *([amounts] if position in (0, len(totals) - 1) else [])]
        if row.cell(value) and not any(adds_up(total, parts) for parts in spans):
            found = shown(sum(spans[0] or spans[-1], Fraction(0)))
            cause = f"the total is {shown(total)}, but the amounts add up to {found}"
            raise Fault(f"{cause}; correct them, or remove the total", table.place(row, value))
    if totals:
        table.notes.append(f"checked and skipped {counted(len(totals), 'row')} of totals")


def _check_nodes_called_total(traffic: Traffic) -> None:
    """A pivot table puts "A, Total, 12" among the demands."""
    for name in filter(is_total, traffic.nodes):
        for near, far in (0, 1), (1, 0):
            pairs = [pair for pair in traffic.amounts if pair[far] == name]
            parts: dict[str, list[Fraction]] = {pair[near]: [] for pair in pairs}
            for pair, amount in traffic.amounts.items():
                if pair[near] in parts and pair[far] != name:
                    parts[pair[near]].append(amount)
            if pairs and all(adds_up(traffic.amounts[pair], parts[pair[near]]) for pair in pairs):
                cause = f"{excerpt(name)} could be a node or a total; rename it, or remove its rows"
                raise Fault(cause, traffic.places[pairs[0]])
        traffic.notes.append(f"read {excerpt(name)} as a node, since its amounts are not sums")
