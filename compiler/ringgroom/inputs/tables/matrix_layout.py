"""Where a matrix starts in a table, and which of its edges hold names."""

import re
from collections import Counter
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from ringgroom._base import limits
from ringgroom._base.wording import counted
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.tables.cells import Row, Table, is_empty, is_number, is_total, is_word
from ringgroom.inputs.traffic import likeness

TITLE_ROWS = 100
PIVOT_CORNER = re.compile(
    r"(?i)(?:row labels|zeilenbeschriftungen|étiquettes de lignes|etiquetas de fila)$"
    r"|(?:sum|count|summe|somme|suma) (?:of|von|de|-) "
)


class Layout(NamedTuple):
    header: Row | None  # cell k names column k of the rows
    rows: list[Row]
    labelled: bool  # whether each row starts with its name


def find_layout(table: Table) -> Layout:
    rows = table.rows
    width = _usual_width(rows)
    if width < 3:
        raise Fault(
            "expected a traffic matrix of at least 3 nodes, or a list of demands headed source, "
            "target and amount",
            table.place(rows[0]),
        )
    start = _two_sided_header(table, width)
    two_sided = start is not None
    if start is None:
        start = next((k for k, row in enumerate(rows) if not _is_title(row, width)), 0)
    if start:
        table.notes.append(f"skipped {counted(start, 'line')} above the table")
    first, *rest = rows[start:]
    two_sided = two_sided or bool(PIVOT_CORNER.match(first.cells[0]))
    labels = [row.cells[0] for row in rest]
    indexed = len(rest) == width - 1 and counts_up(labels) and _mostly_words(first.cells[1:])
    labelled = two_sided or indexed or _mostly_words(labels)
    if two_sided or _mostly_words(first.cells[1:]):
        return Layout(_over_columns(first, rest, width) if labelled else first, rest, labelled)
    if not labelled and len(rest) == width and _can_be_names(first.cells):
        return Layout(first, rest, False)
    rows = [first, *rest]
    _refuse_edges_that_count(table, rows)
    labelled = labelled or (
        width == len(rows) + 1 and _can_be_names([row.cells[0] for row in rows])
    )
    return Layout(None, rows, labelled)


def not_square(table: Table, rows: list[Row], columns: int) -> Fault:
    return Fault(
        f"the matrix has {counted(len(rows), 'row')} and {counted(columns, 'column')} of amounts; "
        "make it square, or if this is a list, head the columns source, target and amount",
        table.place((rows or table.rows)[0]),
    )


def counts_up(cells: list[str]) -> bool:
    """Such as 1, 2, 3, or from 0, or as R's V1, V2, V3."""
    return any(
        cells == [f"{letter}{first + k}" for k in range(len(cells))]
        for letter, first in (("", 0), ("", 1), ("V", 1), ("X", 1), ("X", 0))
    )


def check_size(table: Table) -> None:
    """Roughly, before any work is done on each cell. Names, bands and totals take a line each."""
    rows = table.rows
    width = _usual_width(rows)
    if min(width, len(rows)) > limits.MAX_NODES + 5:
        raise Fault(f"the matrix has more nodes than the limit of {limits.MAX_NODES}")
    if len(rows) > limits.MAX_NODES + 2 * TITLE_ROWS:
        raise not_square(table, rows, width)
    for row in rows:
        if len(row.cells) > 2 * limits.MAX_NODES + 2 and row.cells[-1]:
            cause = f"this cell is too far out for the limit of {limits.MAX_NODES} nodes; clear it"
            raise Fault(cause, table.place(row, len(row.cells) - 1))


def _usual_width(rows: list[Row]) -> int:
    def is_body(row: Row) -> bool:  # and no title, or note such as "Wavelengths, 40"
        return (len(row.cells) > 2 and len(row.filled) > 1) or not is_word(row.cells[0])

    widths = Counter(len(row.cells) for row in rows if is_body(row))
    return max(widths, key=lambda found: (widths[found], found), default=0)


def _refuse_edges_that_count(table: Table, rows: list[Row]) -> None:
    """A program that must fill the corner of a numbered matrix puts a number there."""
    top = rows[0].cells[1:]
    side = [row.cells[0] for row in rows[1 : len(top) + 1]]
    if len(top) > 2 and top == side and all(map(is_number, top)):
        with suppress(ValueError):
            numbers = list(map(float, top))
            if all(b - a == 1 for a, b in pairwise(numbers)):
                raise Fault(
                    "the first row and column could be node names or amounts; write a word such as "
                    "node in this corner if they are names, or add a row of names if not",
                    table.place(rows[0], 0),
                )


def _two_sided_header(table: Table, width: int) -> int | None:
    """The position of the row whose names also stand at the start of the rows below it."""
    for position, row in enumerate(table.rows[:TITLE_ROWS]):
        below = table.rows[position + 1 :]
        labels = {likeness(other.cells[0]) for other in below}
        names = [cell for cell in row.cells[1:] if cell]
        recurs = len(names) > 1 and 2 * sum(likeness(name) in labels for name in names) > len(names)
        if sum(map(is_number, row.cells)) == 1 and below and sum(map(is_word, below[0].cells)) > 2:
            continue  # a year over the names
        if len(row.cells) >= width - 1 and not any(map(is_word, row.cells)):
            return position if _digits_are_names(table, row, below, recurs) else None
        if recurs and 2 * len(names) >= len(labels) - 2:
            return position
    return None


def _digits_are_names(table: Table, top: Row, below: list[Row], recurs: bool) -> bool:
    if not below or top.cells[0]:
        return recurs and len(top.cells) == len(below[0].cells) - 1
    if not all(top.cells[1:]) or not all(row.cells[0] for row in below):
        return False
    if any(row.cell(k) for k, row in enumerate(below, 1)):
        return True  # the corner is empty, and the diagonal is not
    names = top.cells[1:]
    if len(names) > 2 and sorted(names) == sorted({row.cells[0] for row in below[: len(names)]}):
        raise Fault(
            "the first row and column could be node names or amounts; write a word such as "
            "node in this corner if they are names, or 0 if they are amounts",
            table.place(top, 0),
        )
    return False


def _over_columns(header: Row, rows: list[Row], width: int) -> Row:
    """Blanks cannot mark an empty corner, and they split a corner of several words."""
    labels = {likeness(row.cells[0]) for row in rows}
    known = [likeness(cell) in labels or is_total(cell) for cell in header.cells]
    extra = len(header.cells) - width
    no_corner = known[0] or (len(rows) == len(header.cells) and not any(known))
    if no_corner and (extra == -1 or (extra == 0 and not header.cells[-1])):
        return Row(header.number, ["", *header.cells[: width - 1]], header.first - 1)
    if extra > 0 and not any(known[: extra + 1]):
        corner = " ".join(header.cells[: extra + 1])
        return Row(header.number, [corner, *header.cells[extra + 1 :]], header.first + extra)
    return header


def _is_title(row: Row, width: int) -> bool:
    short = 2 * len(row.filled) <= width or len(row.cells) not in (width - 1, width)
    wordy = not any(map(is_number, row.cells)) and len(row.filled) < width - 1
    return is_word(row.filled[0]) and (short or wordy or (len(row.filled) < 3 <= width))


def _mostly_words(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_empty(cell)]
    return 2 * sum(map(is_word, filled)) > len(filled)


def _can_be_names(cells: list[str]) -> bool:
    """Digits along one edge only must count up, or they may be the rest of a larger matrix."""
    return any(map(is_word, cells)) or counts_up(cells)
