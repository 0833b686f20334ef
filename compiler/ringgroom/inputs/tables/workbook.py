"""xlsx workbooks: choose one sheet, and read it as a table."""

from ringgroom._base import limits
from ringgroom._base.wording import counted, excerpt, listed
from ringgroom.inputs.faults import Fault, check_count
from ringgroom.inputs.input_file import InputFile
from ringgroom.inputs.tables.cells import Row, Table, is_word
from ringgroom.inputs.tables.traffic_table import read_table
from ringgroom.inputs.tables.xlsx import Cells, Sheet, Workbook, column_letters
from ringgroom.inputs.traffic import Traffic


def matches(file: InputFile) -> bool:
    return file.is_zip


def read(file: InputFile) -> Traffic:
    book = Workbook(file.content)
    if file.options.sheet is None:
        sheet, cells, hidden = _only_table(book)
    else:
        sheet = _named(book.sheets, file.options.sheet)
        cells, hidden = book.cells(sheet)
    where = f"sheet {excerpt(sheet.name)}"

    def locate(row: int, column: int | None) -> str:
        cell = f"row {row}" if column is None else f"cell {column_letters(max(column, 0))}{row}"
        return f"{where}, {cell}"

    table = Table(_rows(cells, where), locate)
    if len(book.sheets) > 1:
        among = listed(other.name for other in book.sheets)
        table.notes.append(f"took only {where} of {among} (see --sheet)")
    if hidden:
        table.notes.append(f"read {counted(hidden, 'hidden row')} too")
    try:
        return read_table(table, file.options)
    except Fault as fault:
        raise Fault(fault.cause, fault.place or where) from None


def _named(sheets: list[Sheet], wanted: str) -> Sheet:
    """By name, else by position from 1."""
    keys = [(sheet.name.casefold(), sheet) for sheet in sheets]
    keys += [(str(number), sheet) for number, sheet in enumerate(sheets, 1)]
    for key, sheet in keys:
        if key == wanted.strip().casefold():
            return sheet
    names = listed((sheet.name for sheet in sheets), 30)
    raise Fault(f"there is no sheet {excerpt(wanted)}; give --sheet one of {names}")


def _only_table(book: Workbook) -> tuple[Sheet, Cells, int]:
    """Go by looks. If the first sheet that reads were taken, a typo would select another."""
    used = [(sheet, *book.cells(sheet)) for sheet in book.sheets if not sheet.hidden]
    used = [entry for entry in used if entry[1]]
    found = [entry for entry in used if _has_amounts(entry[1])] or used
    if len(found) == 1:
        return found[0]
    cause = "several sheets could hold the traffic" if found else "no visible sheet has a table"
    names = listed((sheet.name for sheet in [entry[0] for entry in found] or book.sheets), 30)
    raise Fault(f"{cause}; give --sheet one of {names}")


def _has_amounts(cells: Cells) -> bool:
    columns = {column for row in cells.values() for column in row}
    numbers = (not is_word(cell) for row in cells.values() for cell in row.values())
    return len(cells) > 1 and len(columns) > 2 and any(numbers)


def _rows(cells: Cells, where: str) -> list[Row]:
    if not cells:
        return []
    check_count(len(cells), "rows", limits.MAX_TABLE_ROWS)
    left = min(min(row) for row in cells.values())
    right, number = max((max(row), number) for number, row in cells.items())
    try:
        check_count(len(cells) * (right - left + 1), "cells")
    except Fault as fault:
        place = f"{where}, cell {column_letters(right)}{number}"
        raise Fault(f"out to here, the table {fault.cause}; clear stray cells", place) from None
    return [
        Row(number, [cells[number].get(column, "") for column in range(left, right + 1)], left)
        for number in sorted(cells)
    ]
