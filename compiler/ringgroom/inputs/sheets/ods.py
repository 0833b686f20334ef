"""The cells of an OpenDocument spreadsheet, streamed from its XML.

python-calamine gives #N/A as an empty cell here too, and shows no number formats or merged cells.
"""

import re
from typing import TYPE_CHECKING

from ringgroom._base import limits
from ringgroom.inputs.faults import Fault, check_count
from ringgroom.inputs.sheets.number_formats import labelled
from ringgroom.inputs.sheets.sheet import DAMAGED, DATE, FORMULA_ZERO, UNCOMPUTED, Sheet, error_cell
from ringgroom.inputs.sheets.zip_parts import ZipParts
from ringgroom.inputs.xml_records import Record, children

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_OFFICE, _TABLE, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SHEET = "document-content/body/spreadsheet/table"
_LINES = {  # rows and columns may be grouped, and may be repeated on each printed page
    f"{_SHEET}{f'/table-{line}-group' * depth}{within}/table-{line}"
    for line in ("row", "column")
    for depth in range(limits.MAX_NESTING)
    for within in ("", f"/table-header-{line}s", f"/table-{line}s")
}
_STYLES = {
    f"{place}/{kind}"
    for place in ("document-content/automatic-styles", "document-styles/styles")
    for kind in ("style", "number-style")
}
_WIDEST = 16_384


class Ods:
    def __init__(self, parts: ZipParts) -> None:
        self.visible: dict[str, bool] = {}
        self._sheets: dict[str, Sheet] = {}
        self._hiding: set[str] = set()  # the styles of hidden sheets
        self._parents: dict[str, str] = {}  # of a cell's style: its number format, or its parent
        self._layouts: dict[str, tuple[str, str, int]] = {}
        self._count = 0
        if "styles.xml" in parts.names:
            for record in parts.records("styles.xml", _STYLES):
                self._add_style(record)
        merged: dict[str, list[tuple[range, range]]] = {}
        for record in parts.records("content.xml", _STYLES | _LINES, [_SHEET]):
            if record.tag == "table":
                name, number, self._columns = record.attribute("name"), 1, list[str]()
                self._sheets[name], merged[name] = Sheet(name), []
                self.visible[name] = record.attributes.get("style-name") not in self._hiding
            elif record.tag == "table-column":
                style = record.attributes.get("default-cell-style-name", "")
                count = _times(record.element, "columns-repeated")
                self._columns += [style] * min(count, _WIDEST - len(self._columns))
            elif record.tag == "table-row":
                rows = range(number, number + _times(record.element, "rows-repeated"))
                merged[name] += self._add_rows(self._sheets[name], rows, record)
                number = rows.stop
            else:
                self._add_style(record)
        if not self._sheets:
            raise Fault("this OpenDocument file is no spreadsheet; save the traffic as ods or CSV")
        for name, sheet in self._sheets.items():
            sheet.merge(merged[name])

    def sheet(self, name: str) -> Sheet:
        return self._sheets[name]

    def _add_style(self, record: Record) -> None:
        name, said = record.attributes.get("name", ""), record.attributes.get
        if record.tag == "style":
            self._parents[name] = said("data-style-name") or said("parent-style-name", "")
            properties = children(record.element, "table-properties")
            if any(each.get(_TABLE + "display") == "false" for each in properties):
                self._hiding.add(name)
        elif maps := children(record.element, "map"):  # the first is for positive numbers
            self._parents[name] = maps[0].get(_STYLE + "apply-style-name", "")
        else:
            before = after = ""
            thousands = None
            for piece in record.element:
                if piece.tag != _NUMBER + "text":
                    thousands = piece.get(_NUMBER + "display-factor", "").count("000")
                    thousands = None if piece.tag == _STYLE + "text-properties" else thousands
                elif thousands is None:
                    before += piece.text or ""
                else:
                    after += piece.text or ""
            self._layouts[name] = before, after, thousands or 0

    def _add_rows(self, sheet: Sheet, rows: range, record: Record) -> list[tuple[range, range]]:
        """Put in a row as often as it repeats, and give its merged ranges."""
        merged, columns = [], range(0)
        for cell in record.element:
            columns = range(columns.stop, columns.stop + _times(cell, "columns-repeated"))
            usual = record.attributes.get("default-cell-style-name")
            usual = usual or "".join(self._columns[columns.start : columns.start + 1])
            value = self._value(cell, cell.get(_TABLE + "style-name", usual))
            if not value or cell.tag != _TABLE + "table-cell":  # a merged cell may cover a value
                continue
            self._count += len(rows) * len(columns)
            check_count(self._count, "cells")
            for row in rows:
                for column in columns:
                    sheet.put(row, column, value)
            if record.attributes.get("visibility", "visible") != "visible":
                sheet.hidden_rows.update(rows)
            down, across = _times(cell, "rows-spanned"), _times(cell, "columns-spanned")
            if down * across > 1:
                top, left = rows.start, columns.start
                merged.append((range(top, top + down), range(left, left + across)))
        return merged

    def _value(self, cell: "Element", style: str) -> str:
        kind, formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
        lines = children(cell, "p")
        text = "\n".join(map(_text, lines)).strip()
        if cell.get(_CALC + "value-type") == "error":
            return error_cell(text)
        if kind in ("float", "percentage", "currency"):
            number = cell.get(_OFFICE + "value", "").strip()
            if not number or (formula and number in ("0", "0.0") and not lines):
                return UNCOMPUTED
            if formula and number == "0":
                return FORMULA_ZERO
            for _ in range(limits.MAX_NESTING):
                style = self._parents.get(style, style)
            return labelled(number, *self._layouts.get(style, ("", "", 0)))
        if kind == "boolean":
            return cell.get(_OFFICE + "boolean-value", "").upper()
        if kind in ("date", "time"):
            return DATE
        if formula and not (kind or lines):
            return UNCOMPUTED
        return cell.get(_OFFICE + "string-value", "").strip() or text


def _times(element: "Element", what: str) -> int:
    count = element.get(f"{_TABLE}number-{what}", "1")
    if not re.fullmatch("[0-9]{1,9}", count):
        raise Fault(f"{DAMAGED}: a count of rows or columns is no number")
    return int(count)


def _text(element: "Element") -> str:
    """Blanks after the first are elements of their own."""
    if str(element.tag).rpartition("}")[2] in ("s", "tab", "line-break"):
        return " "
    return (element.text or "") + "".join(_text(each) + (each.tail or "") for each in element)
