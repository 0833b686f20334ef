"""The cells of an Excel 97-2003 file, through xlrd, which shows errors and number formats too."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

import xlrd

from ringgroom.inputs.faults import Fault, check_count
from ringgroom.inputs.sheets.number_formats import formatted
from ringgroom.inputs.sheets.sheet import DAMAGED, DATE, UNCOMPUTED, Sheet, error_cell

_BY_XLWT = b"\x5c\0\x70\0None "  # its record of the author; it saves "" as each formula's result


class Xls:
    def __init__(self, content: bytes) -> None:
        with _as_fault():
            self._book = xlrd.open_workbook(
                file_contents=_stream(content),
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
                logfile=io.StringIO(),  # or its warnings go to standard output
            )
        self._positions = {name: k for k, name in enumerate(self._book.sheet_names())}
        self.visible = {
            name: not self._book._sheet_visibility[k] for name, k in self._positions.items()
        }
        self._count = 0
        self._calculated = _BY_XLWT not in content

    def sheet(self, name: str) -> Sheet:
        sheet = Sheet(name)
        with _as_fault():
            source = self._book.sheet_by_index(self._positions[name])
            self._count += sum(map(source.row_len, range(source.nrows)))
            check_count(self._count, "cells")
            for row in range(source.nrows):
                for column, cell in enumerate(source.row(row)):
                    sheet.put(row + 1, column, self._value(cell))
            sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden}
            sheet.merge((range(a + 1, b + 1), range(c, d)) for a, b, c, d in source.merged_cells)
        return sheet

    def _value(self, cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
            return formatted(repr(cell.value), (style and style.format_str) or "")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, "#?"))
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and not self._calculated:
            return UNCOMPUTED
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        return DATE if cell.ctype == xlrd.XL_CELL_DATE else str(cell.value).strip()


class _UsedOnce(dict[int, int]):
    __getitem__ = dict.pop


def _stream(content: bytes) -> bytes:
    """The workbook inside the file. On its own, xlrd follows a loop of short sectors for ever."""
    document = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
    document.SSAT = _UsedOnce(enumerate(document.SSAT))
    return bytes(document.get_named_stream("Workbook") or document.get_named_stream("Book"))


@contextmanager
def _as_fault() -> Iterator[None]:
    try:
        yield
    except (Fault, MemoryError):
        raise
    except Exception:  # xlrd meets damage with any kind of error
        raise Fault(
            f"{DAMAGED} or has a password, or this is another kind of Office file; save it as xlsx "
            "or CSV"
        ) from None
