"""A table with one row for each source and one column for each target."""

import re
from fractions import Fraction

from ringgroom._base.wording import counted, excerpt, listed
from ringgroom.inputs.amounts import shown
from ringgroom.inputs.faults import Fault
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
from ringgroom.inputs.tables.matrix_layout import Layout, find_layout, not_square
from ringgroom.inputs.traffic import Traffic, likeness

Lines = dict[int, str]  # the names of the rows or of the columns, by index
Amounts = dict[tuple[int, int], Fraction]  # by row and column


def read(table: Table) -> Traffic:
    header, rows, labelled = layout = _without_footer(table, find_layout(table))
    width = _width(table, layout)
    side = {r: table.name(row, 0) if labelled else "" for r, row in enumerate(rows)}
    top = {c: table.name(header, c) if header else "" for c in range(labelled, width)}
    if header:  # a spacer has neither a name nor an amount
        top = {c: name for c, name in top.items() if name or any(row.cell(c) for row in rows)}
    if header and labelled:
        top = _without_remarks(table, rows, side, top)
    numbers = Numbers(table, ((row, c) for row in rows for c in top))
    amounts = {(r, c): numbers.read(rows[r], c) for r in side for c in top}
    side, top = _without_totals(table, layout, side, top, amounts)

    traffic = Traffic("a matrix")
    sources, targets = _name_lines(table, layout, side, top, traffic)
    blanks = 0
    for r, source in sources.items():
        for c, target in targets.items():
            traffic.add_demand(source, target, amounts[r, c], table.place(rows[r], c))
            blanks += source != target and is_empty(rows[r].cell(c))
    if blanks:
        table.notes.append(f"read {counted(blanks, 'empty cell')} off the diagonal as 0")
    if header and labelled and re.match(r"(?i)(to|dest\w*|dst|target)\b", header.cells[0]):
        corner = excerpt(header.cells[0])
        table.notes.append(f"read the rows as sources, although the corner says {corner}")
    return traffic


def _without_footer(table: Table, layout: Layout) -> Layout:
    """Words below the last row are a remark. If they were a row, the matrix is not square."""
    rows = list(layout.rows)
    names = {likeness(cell) for cell in layout.header.cells[1:]} if layout.header else set()
    if layout.labelled and not layout.header:
        return layout
    while rows and is_word(rows[-1].filled[0]) and likeness(rows[-1].cells[0]) not in names:
        if 2 * sum(map(is_number, rows[-1].filled)) >= len(rows[-1].filled):
            break
        rows.pop()
    if skipped := len(layout.rows) - len(rows):
        table.notes.append(f"skipped {counted(skipped, 'line')} below the table")
    return layout._replace(rows=rows)


def _width(table: Table, layout: Layout) -> int:
    """The number of cells that every row has."""
    header, rows, labelled = layout
    if not rows:
        raise not_square(table, rows, 0)
    lengths = [len(row.cells) for row in rows]
    width = len(header.cells) if header else max(lengths, key=lengths.count)
    # Editors trim the last cell if it is the empty end of the diagonal, or of the totals.
    open_diagonal = not any(row.cell(r + labelled) for r, row in enumerate(rows[:-1]))
    for row in rows:
        trimmed = row is rows[-1] and (open_diagonal or is_total(row.cells[0])) and row.cells[-1]
        if any(row.cells[width:]) or len(row.cells) < width - bool(trimmed):
            raise Fault(
                f"the row has {counted(len(row.cells), 'cell')}, where "
                f"{'the header has' if header else 'the others have'} {width}; give every row one "
                "amount for each node, and quote any cell that holds the separator",
                table.place(row),
            )
    return width


def _without_remarks(table: Table, rows: list[Row], side: Lines, top: Lines) -> Lines:
    """A column of words alone, with no row of its name, holds remarks."""
    labels = {likeness(name) for name in side.values()}
    kept = {}
    for c, name in top.items():
        cells = [row.cell(c) for row in rows if row.cell(c)]
        if likeness(name) not in labels and cells and all(map(is_word, cells)):
            table.notes.append(f"ignored the column of words {excerpt(name or cells[0])}")
        else:
            kept[c] = name
    return kept


def _without_totals(
    table: Table, layout: Layout, side: Lines, top: Lines, amounts: Amounts
) -> tuple[Lines, Lines]:
    """Totals are told by their label and proved by their sums, since a node may be called Total."""
    rows = layout.rows
    total_rows = _totals(side, top) if layout.labelled else []
    total_columns = _totals(top, side) if layout.header else []
    if len(side) - len(total_rows) != len(top) - len(total_columns):
        # One side has a line more than the other, so only that line can be a total.
        total_rows = total_rows if len(side) > len(top) else []
        total_columns = total_columns if len(top) > len(side) else []
    sources = {r: name for r, name in side.items() if r not in total_rows}
    targets = {c: name for c, name in top.items() if c not in total_columns}
    sums = {(r, c): [amounts[r, k] for k in targets] for c in total_columns for r in sources}
    sums |= {(r, c): [amounts[k, c] for k in sources] for r in total_rows for c in targets}
    sums = {(r, c): parts for (r, c), parts in sums.items() if rows[r].cell(c)}
    wrong = [at for at, parts in sums.items() if not adds_up(amounts[at], parts)]
    if total_rows and total_columns:
        [r], [c] = total_rows, total_columns
        if side[r] and likeness(side[r]) == likeness(top[c]) and not amounts[r, c]:
            too_small = any(amounts[at] < max(sums[at]) for at in wrong)
            if not sums or (2 * len(wrong) > len(sums) and (too_small or rows[r].cell(c))):
                table.notes.append(f"read {excerpt(side[r])} as a node, since it holds no sums")
                return side, top
            if rows[r].cell(c):
                cause = f"{excerpt(side[r])} could be a node or the totals; rename or remove it"
                raise Fault(cause, table.place(rows[r], 0))
    for r, c in wrong:
        raise Fault(
            f"this looks like a total of {shown(amounts[r, c])}, but the amounts add up to "
            f"{shown(sum(sums[r, c], Fraction(0)))}; correct them, remove the totals, or if this "
            "is a node, give it a name of its own",
            table.place(rows[r], c),
        )
    if total_rows or total_columns:
        table.notes.append("checked and skipped the totals")
    return sources, targets


def _totals(lines: Lines, across: Lines) -> list[int]:
    """The first or last line, if it may hold totals. One without a partner is the likelier."""
    partners = {likeness(name) for name in across.values() if name}
    ends = [min(lines), max(lines)] if lines else []
    found = [k for k in ends if is_total(lines[k]) or (not lines[k] and k == ends[-1])]
    return ([k for k in found if likeness(lines[k]) not in partners] or found)[-1:]


def _name_lines(
    table: Table, layout: Layout, side: Lines, top: Lines, traffic: Traffic
) -> tuple[Lines, Lines]:
    """Add the nodes, and give the node of each row and of each column."""
    header, rows, labelled = layout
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
    if header and labelled:
        return sources, _match_columns(table, header, top, traffic)
    return sources, dict(zip(top, traffic.nodes, strict=True))


def _match_columns(table: Table, header: Row, top: Lines, traffic: Traffic) -> Lines:
    alike = {likeness(node): node for node in traffic.nodes if node not in top.values()}
    targets: Lines = {}
    for c, name in top.items():
        node = name if name in traffic.nodes else alike.get(likeness(name))
        if node is None:
            cause = f"the column {excerpt(name)} has no row; the rows are {listed(traffic.nodes)}"
            raise Fault(f"{cause}; give rows and columns the same names", table.place(header, c))
        if node in targets.values():
            cause = f"the node name {excerpt(name)} is used twice; rename one"
            raise Fault(cause, table.place(header, c))
        targets[c] = node
    if missing := [node for node in traffic.nodes if node not in targets.values()]:
        cause = f"there is no column for the row {listed(missing)}; add it, or remove the row"
        raise Fault(cause, table.place(header))
    if list(targets.values()) != list(traffic.nodes):
        table.notes.append("matched the columns to the rows by name")
    return targets
