"""A sheet of any kind of workbook, and how its cells become a table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Context

from ringgroom._base import limits
from ringgroom._base.values import composed
from ringgroom._base.wording import counted, excerpt
from ringgroom.inputs.faults import Fault, check_count
from ringgroom.inputs.tables.cells import Row, Stored, Table, Unusable, is_word

DATE = Unusable("the cell holds a date or a time; format it as a number or text, and type it again")
UNCOMPUTED = Unusable(
    "the formula has no saved result; open the file in a spreadsheet, recalculate and save it"
)
FORMULA_ZERO = Stored("0")  # told by its identity
DAMAGED = "the workbook is damaged"
_MERGED = Unusable("the cell is merged with a number; unmerge them and fill in each")


@dataclass
class Sheet:
    name: str
    cells: dict[int, dict[int, str]] = field(default_factory=dict)  # by row from 1, column from 0
    hidden_rows: set[int] = field(default_factory=set)

    @property
    def where(self) -> str:
        return f"sheet {excerpt(self.name)}"

    def locate(self, row: int, column: int | None) -> str:
        cell = f"row {row}" if column is None else f"cell {column_letters(max(column, 0))}{row}"
        return f"{self.where}, {cell}"

    def put(self, row: int, column: int, value: str) -> None:
        if value:
            self.cells.setdefault(row, {})[column] = value if value.isascii() else _tidy(value)

    def merge(self, ranges: Iterable[tuple[range, range]]) -> None:
        """A name merged down a column holds for each row. A merged amount could mean anything."""
        area = 0
        for rows, columns in ranges:
            value = self.cells.get(rows.start, {}).get(columns.start, "")
            if not value or (is_word(value) and len(columns) > 1):
                continue
            area += len(rows) * max(1, len(columns))
            check_count(area, "merged cells")
            for number in filter(self.cells.__contains__, rows):
                for column in columns:
                    self.cells[number].setdefault(column, value if is_word(value) else _MERGED)

    def table(self) -> Table:
        table = Table([], self.locate)
        if not self.cells:
            return table
        check_count(len(self.cells), "rows", limits.MAX_TABLE_ROWS)
        left = min(min(row) for row in self.cells.values())
        right, number = max((max(row), number) for number, row in self.cells.items())
        try:
            check_count(len(self.cells) * (right - left + 1), "cells")
        except Fault as fault:
            cause = f"out to here, the table {fault.cause}; clear stray cells"
            raise Fault(cause, self.locate(number, right)) from None
        spare = self._spare_rows()
        table.rows = [
            Row(number, [row.get(column, "") for column in range(left, right + 1)], left)
            for number, row in sorted(self.cells.items())
            if number not in spare
        ]
        if spare:
            table.notes.append(f"skipped {counted(len(spare), 'row')} with only 0, even for a name")
        if hidden := self.hidden_rows & self.cells.keys():
            table.notes.append(f"read {counted(len(hidden), 'hidden row')} too")
        return table

    def _spare_rows(self) -> set[int]:
        """A formula that copies an empty cell shows 0, even where a name should stand."""
        zeros = {k: row for k, row in self.cells.items() if set(row.values()) == {"0"}}
        if not zeros:
            return set()
        first = min(min(row) for row in zeros.values())
        words = sum(is_word(row.get(first, "")) for row in self.cells.values())
        has_names = words > 2 and words > len(self.cells) - len(zeros) - 2
        has_heading = words and len(self.cells) != words + max(map(len, zeros.values()))
        return {
            number
            for number, row in zeros.items()
            if row.get(first) and (has_names or (has_heading and row[first] is FORMULA_ZERO))
        }


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def error_cell(text: str) -> Unusable:
    return Unusable(f"the cell holds the error {excerpt(text)}; correct its formula")


def as_shown(text: str) -> Stored:
    """A spreadsheet works to 15 digits: it saves 1.1 as 1.1000000000000001."""
    if re.fullmatch(r"-?0(\.0*)?", text):
        return Stored("0")
    value = Context(prec=15, traps=[]).create_decimal(text[: limits.MAX_NUMBER_LENGTH + 1])
    if len(text) > limits.MAX_NUMBER_LENGTH or not value.is_normal() or abs(value.adjusted()) > 20:
        return Stored(text)
    return Stored(f"{value.normalize(Context(prec=15)):f}")


def _tidy(value: str) -> str:
    return composed(value).strip().strip("\ufeff\u200b") if type(value) is str else value
