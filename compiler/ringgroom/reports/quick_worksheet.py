"""XlsxWriter's worksheet, with less work for each cell when the file is closed."""

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import Worksheet


class QuickWorksheet(Worksheet):  # type: ignore[misc]
    """Both methods are XlsxWriter's private ones, so a test compares the XML with its own."""

    def _calculate_spans(self) -> None:
        """A row's `spans` are optional."""

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        # XlsxWriter would escape each attribute, and catch an exception for each that is a number.
        kind = type(cell).__name__
        if kind == "String":
            value = f' t="s"><v>{cell.string}'
        elif kind == "Number":
            value = f"><v>{cell.number:.16G}"
        else:
            super()._write_cell(row, col, cell)
            return
        place, style = xl_rowcol_to_cell_fast(row, col), cell.format._get_xf_index()
        self.fh.write(f'<c r="{place}" s="{style}"{value}</v></c>')
