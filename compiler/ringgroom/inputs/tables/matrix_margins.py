"""What stands round a matrix and is no part of it: a count of nodes, bands, an index and notes."""

import re

from ringgroom._base import limits
from ringgroom._base.wording import counted, excerpt
from ringgroom.inputs.tables.cells import Row, Table, is_number, is_total, is_word
from ringgroom.inputs.tables.lists.list_words import edge_named
from ringgroom.inputs.tables.matrix_layout import TITLE_ROWS, Layout
from ringgroom.inputs.traffic import likeness

_MOST_BANDS = 3


def take_count(table: Table) -> tuple[int, str] | None:
    """Take off a first line such as "4", "4 4" or "N = 4", and give the count with its place."""
    for position, row in enumerate(table.rows[:-1][:TITLE_ROWS]):
        count = re.fullmatch(r"(?i)(?:n ?[=:] ?)?(\d{1,3})(?: \1)?", " ".join(row.cells).rstrip())
        if count and 3 <= int(count[1]) <= limits.MAX_NODES:
            return int(count[1]), table.place(table.rows.pop(position))
        if not is_word(row.filled[0]) or len(row.filled) > 2:
            break
    return None


def take_side_bands(table: Table) -> list[str]:
    """Take off the columns left of the rows' names, such as "From", a region or pandas' index."""
    for position, header in enumerate(table.rows[:TITLE_ROWS]):
        below = table.rows[position + 1 :]
        for edge in range(_MOST_BANDS, 0, -1):
            if _names_stand_in(edge, header, below):
                bands = [cell for row in (header, *below) for cell in row.cells[:edge] if cell]
                table.rows = [_from_column(edge, row) for row in table.rows]
                table.notes.append(f"skipped {counted(edge, 'column')} left of the names")
                return bands
        if _names_stand_in(0, header, below):
            break
    return []


def move_names_left(table: Table) -> None:
    """The rows' names may stand at their ends."""
    header, *rows = table.rows
    names = sorted(row.cells[-1] for row in rows)
    on_the_left = any(is_word(row.cells[0]) for row in rows)
    if all(map(is_word, names)) and names == sorted(header.cells[:-1]) and not on_the_left:
        table.rows = [Row(x.number, x.cells[-1:] + x.cells[:-1], x.first - 1) for x in table.rows]


def has_names_on_top(rows: list[Row]) -> bool:
    """With bands or crosses, the rows of a matrix start with two words, as those of a list do."""
    rows = rows[: TITLE_ROWS + limits.MAX_NODES]
    return any(
        _names_stand_in(edge, header, rows[position + 1 :])
        for position, header in enumerate(rows[:TITLE_ROWS])
        for edge in range(_MOST_BANDS + 1)
    )


def _names_stand_in(edge: int, header: Row, below: list[Row]) -> bool:
    names = [likeness(cell) for cell in header.cells[edge + 1 :] if cell and not is_total(cell)]
    if len(names) < 3 or any(map(is_number, header.cells[: edge + 1])):
        return False
    labels = [likeness(row.cell(edge)) for row in below]
    if not any(map(is_word, names)):
        # Digits could be the amounts of a symmetric matrix, whose rows each have their own name.
        starts = [row.cells[0] for row in (header, *below[: len(names)])]
        named = edge and all(starts) and len(set(starts)) == len(starts)
        return labels[: len(names)] == names and len(set(names)) == len(names) and not named
    outer = {likeness(row.cells[0]) for row in below if edge}
    return len(set(names) & set(labels)) > max(len(names) / 2, len(set(names) & outer))


def _from_column(edge: int, row: Row) -> Row:
    left = [cell for cell in row.cells[:edge] if cell]
    if not any(row.cells[edge:]):
        return Row(row.number, [*left, *[""] * (len(row.cells) - edge - len(left))], row.first)
    label = row.cell(edge) or next(filter(is_total, left), "")
    return Row(row.number, [label, *row.cells[edge + 1 :]], row.first + edge)


def without_side_notes(table: Table, layout: Layout) -> Layout:
    """Beyond an empty column, unless the nodes' names stand there too, over more amounts."""
    header, rows, labelled = layout
    if not (header and labelled):
        return layout
    for gap in range(4, len(header.cells) - 1):
        if header.cells[gap] or any(row.cell(gap) for row in rows):
            continue
        kept = [row._replace(cells=row.cells[:gap]) for row in rows if any(row.cells[:gap])]
        labels = {likeness(row.cells[0]) for row in kept} - {""}
        beyond = {likeness(cell) for cell in header.cells[gap:] if cell}
        full = any(
            all(is_number(row.cell(c)) for row in kept) and header.cells[c]
            for c in range(gap, len(header.cells))
        )
        if not (beyond & labels or full):
            table.notes.append("skipped the notes right of the table")
            return Layout(header._replace(cells=header.cells[:gap]), kept, labelled)
    return layout


def without_footer(table: Table, layout: Layout) -> Layout:
    """Words below the last row are a remark. If they were a row, the matrix is not square."""
    header, rows = layout.header, list(layout.rows)
    names = {likeness(cell) for cell in header.cells[1:] if cell} if header else set()
    if layout.labelled and not header:
        return layout

    def is_note(row: Row) -> bool:
        return is_word(row.filled[0]) and likeness(row.cells[0]) not in names

    def count(row: Row) -> int:
        return sum(map(is_number, row.filled))

    # After an empty line below a whole matrix, a note may have a number: "Wavelengths, 40".
    end = len(rows)
    while (
        end
        and is_note(rows[end - 1])
        and count(rows[end - 1]) < 2
        and not is_total(rows[end - 1].cells[0])
    ):
        end -= 1
    labels = {likeness(row.cells[0]) for row in rows[:end]}
    is_whole = all(name in labels or is_total(name) for name in names) or not layout.labelled
    gaps = [k for k in range(max(end, 1), len(rows)) if rows[k].number > rows[k - 1].number + 1]
    if is_whole and gaps:
        del rows[gaps[0] :]
    while rows and is_note(rows[-1]) and 2 * count(rows[-1]) < len(rows[-1].filled):
        if layout.labelled and count(rows[-1]) and not is_whole:
            break
        rows.pop()
    if skipped := layout.rows[len(rows) :]:
        lines, first = counted(len(skipped), "line"), excerpt(str(skipped[0].filled[0]))
        table.notes.append(f"skipped {lines} below the table, from {first} on")
    return layout._replace(rows=rows)


def take_side_heading(layout: Layout) -> list[str]:
    """pandas puts the heading of the rows' names on a line of its own, below the header."""
    first = layout.rows[0].filled if layout.header and layout.labelled and layout.rows else []
    if len(first) == 1 and edge_named(first[0]):
        assert layout.header
        if first[0] not in layout.header.cells[1:]:
            layout.header.cells[0] = first[0]
            return layout.rows.pop(0).filled
    return []


def rows_are_targets(table: Table, layout: Layout, beside: list[str]) -> bool | None:
    """By "To" `beside` the rows, "From" over the columns, or the corner. None if it is unclear."""
    header = layout.header
    if not header:
        return False
    above = [row for row in table.rows if row.number < header.number][-1:]
    band = [cell for row in above for cell in row.cells[1:] if cell]
    over = edge_named(band[0]) if len(band) == 1 else None
    corner = header.cells[0] if layout.labelled else ""
    if "source" in map(edge_named, beside or [corner]) or over == "target":
        return False
    if "target" in map(edge_named, beside) or over == "source":
        return True
    parts = list(map(edge_named, re.split(r"[\\/|]", corner[:120])))
    if parts[0] != "target":
        return False
    # Rows\columns is a convention, but "To/From" is also a mere phrase, and "To" may head either.
    return True if "\\" in corner and parts[-1] == "source" else None
