"""Which node each row and each column of a matrix stands for."""

import re
from fractions import Fraction

from ringgroom._base.wording import excerpt, listed
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.tables.cells import Row, Table, is_empty, is_number, is_total
from ringgroom.inputs.tables.lists.list_words import edge_named
from ringgroom.inputs.tables.matrix_layout import PIVOT_CORNER, Layout, counts_up, not_square
from ringgroom.inputs.traffic import Traffic, likeness

Lines = dict[int, str]  # the names of the rows or of the columns, by index
Amounts = dict[tuple[int, int], Fraction]  # by row and column


def name_lines(
    table: Table, layout: Layout, side: Lines, top: Lines, amounts: Amounts, *, has_totals: bool
) -> tuple[Traffic, Lines, Lines]:
    """Traffic that has just the nodes, and the node of each row and of each column."""
    header, rows, labelled = layout
    traffic = Traffic("a matrix")
    if header and labelled and _is_index(side, top, amounts):
        table.notes.append("matched the columns to the rows by position, as one has only numbers")
        labelled = counts_up(list(top.values()))
        header = None if labelled else header
    if len(side) != len(top) and not (header and labelled):
        raise not_square(table, [rows[r] for r in side], len(top))
    if labelled:
        for r, name in side.items():
            traffic.add_node(name, table.place(rows[r], 0))
    elif header:
        for c, name in top.items():
            traffic.add_node(name, table.place(header, c))
    else:
        traffic.number_nodes(len(side))
    sources = dict(zip(side, traffic.nodes, strict=True))
    if not (header and labelled):
        return traffic, sources, dict(zip(top, traffic.nodes, strict=True))
    targets = _match_columns(table, header, top, list(traffic.nodes))
    if set(targets.values()) == set(traffic.nodes):
        if list(targets.values()) != list(traffic.nodes):
            table.notes.append("matched the columns to the rows by name")
        return traffic, sources, targets
    if not _is_pivot(table, layout, sources, targets, amounts, has_totals):
        raise _unmatched(table, header, list(traffic.nodes), targets)
    traffic = Traffic("a pivot table", declared=False)
    for name in _merged(list(sources.values()), list(targets.values())):
        traffic.add_node(name, table.place(header))
    for kind, lines in ("row", sources), ("column", targets):
        if idle := [node for node in traffic.nodes if node not in lines.values()]:
            table.notes.append(f"found no {kind} for {listed(idle)}, and took it as no traffic")
    return traffic, sources, targets


def _is_index(side: Lines, top: Lines, amounts: Amounts) -> bool:
    """R and pandas number an edge that has no names: V1, V2, V3, or 0, 1, 2."""
    rows, columns = list(side.values()), list(top.values())
    if len(rows) != len(columns) or not (counts_up(rows) or counts_up(columns)):
        return False
    shared = set(map(likeness, rows)) & set(map(likeness, columns))
    if not shared or len(shared) == len(rows):
        return not shared
    # From 0 on one edge and from 1 on the other, which a triangle without its diagonal has too.
    diagonal = any(amounts[at] for at in zip(side, top, strict=True))
    by_name = any(amounts[r, c] for r in side for c in top if side[r] == top[c])
    return counts_up(rows) and counts_up(columns) and by_name and not diagonal


def _match_columns(table: Table, header: Row, top: Lines, nodes: list[str]) -> Lines:
    unmatched = [node for node in nodes if node not in top.values()]
    alike = {likeness(node): node for node in unmatched}
    # R makes a column's name a valid identifier: New.York, X101.
    in_r = {re.sub(r"^(?=[\d_])", "X", re.sub(r"\W", ".", node)): node for node in unmatched}
    targets: Lines = {}
    for c, name in top.items():
        node = name if name in nodes else alike.get(likeness(name)) or in_r.get(name, name)
        if node in targets.values():
            cause = f"the node name {excerpt(name)} is used twice; rename one"
            raise Fault(cause, table.place(header, c))
        targets[c] = node
    return targets


def _is_pivot(
    table: Table, layout: Layout, side: Lines, top: Lines, amounts: Amounts, has_totals: bool
) -> bool:
    """A pivot table has rows only for the nodes that send, and columns for those that receive.

    A misspelt name, a lost row or a column of other figures must not pass for that.
    """
    assert layout.header
    rows, columns = list(side.values()), list(top.values())
    own_rows = [r for r in side if side[r] not in columns]
    own_columns = [c for c in top if top[c] not in rows]
    own = [side[r] for r in own_rows] + [top[c] for c in own_columns]
    if not all(own) or any(is_total(name) or re.fullmatch(r"\(.*\)", name) for name in own):
        return False
    corner = layout.header.cells[0]
    above = [row.filled[0] for row in table.rows if row.number < layout.header.number][-1:]
    if any(map(PIVOT_CORNER.match, [corner, *above])):
        return True
    if is_number(corner):
        return False
    by_position = [amounts[at] for at in zip(side, top, strict=False)]
    if len(rows) > 1 and (rows[1:] == columns[:-1] or rows[:-1] == columns[1:]):
        return any(by_position)  # a triangle without its diagonal
    if len(rows) == len(columns):
        in_place = all(s == d for s, d in zip(rows, columns, strict=True) if s in columns)
        if in_place or not any(amounts[at] for at in zip(own_rows, own_columns, strict=True)):
            return False
    for c in own_columns:
        if len(top) > 2 and all(2 * amounts[r, c] == sum(amounts[r, k] for k in top) for r in side):
            return False  # totals, under some other name
    headed = edge_named(corner) == "source"
    if own_rows and own_columns:
        return has_totals or headed or len(own_rows) < len(rows)
    # One edge has all the names. If its own come last, they may be figures added to a matrix.
    shorter, longer = sorted((rows, columns), key=len)
    diagonal = (layout.rows[r].cell(c) for r in side for c in top if side[r] == top[c])
    proved = has_totals and all(map(is_empty, diagonal))
    return longer == sorted(longer) and (proved or (headed and longer[: len(shorter)] != shorter))


def _unmatched(table: Table, header: Row, nodes: list[str], targets: Lines) -> Fault:
    pivot = 'if this is a pivot table with a row for each source, write "Row Labels" in its corner'
    for c, name in targets.items():
        if name not in nodes:
            cause = f"the column {excerpt(name)} has no row; the rows are {listed(nodes)}"
            fix = f"give rows and columns the same names, or {pivot}"
            return Fault(f"{cause}; {fix}", table.place(header, c))
    missing = listed(node for node in nodes if node not in targets.values())
    cause = f"there is no column for the row {missing}; add it, remove the row, or {pivot}"
    return Fault(cause, table.place(header))


def _merged(rows: list[str], columns: list[str]) -> list[str]:
    """The rows' order, with each other name just ahead of the one that follows it as a column."""
    order, at = rows[:], len(rows)
    for name in reversed(columns):
        if name in rows:
            at = order.index(name)
        else:
            order.insert(at, name)
    return order
