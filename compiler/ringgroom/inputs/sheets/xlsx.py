"""The cells of an xlsx file, streamed from its XML.

No workbook library does this job. python-calamine gives #N/A, or a formula that was never computed,
as an empty cell, which would pass for no traffic. openpyxl's streaming mode sees no merged cells or
hidden rows, its full mode builds every cell of a merged range, and neither opens Strict xlsx.
"""

import posixpath
import re
from typing import TYPE_CHECKING

from ringgroom._base.wording import excerpt
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.sheets.number_formats import formatted
from ringgroom.inputs.sheets.sheet import DAMAGED, DATE, FORMULA_ZERO, UNCOMPUTED, Sheet, error_cell
from ringgroom.inputs.sheets.zip_parts import ZipParts
from ringgroom.inputs.xml_records import children

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_DATE_FORMATS = *range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)
_TRUE = "1", "true"


class Xlsx:
    def __init__(self, parts: ZipParts) -> None:
        self._parts = parts
        links = parts.records("xl/_rels/workbook.xml.rels", ["Relationships/Relationship"])
        targets = {
            link.attribute("Id"): (
                link.attribute("Type").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/xl", link.attribute("Target"))).lstrip("/"),
            )
            for link in links
        }
        self.visible: dict[str, bool] = {}
        self._sheet_parts: dict[str, str] = {}
        # A program that cannot calculate saves 0 for each formula, and asks the next one to do it.
        self._calculated = True
        for each in parts.records("xl/workbook.xml", ["workbook/sheets/sheet", "workbook/calcPr"]):
            said = each.attributes.get
            if each.tag == "calcPr":
                self._calculated = (
                    said("fullCalcOnLoad") not in _TRUE and said("calcOnSave", "1") in _TRUE
                )
                continue
            kind, part = targets.get(each.attribute("id"), ("worksheet", ""))
            if kind == "worksheet":
                self.visible[each.attribute("name")] = said("state", "visible") == "visible"
                self._sheet_parts[each.attribute("name")] = part
        by_kind = dict(targets.values())
        self._strings, self._formats = list[str](), dict[str, str]()
        if part := by_kind.get("sharedStrings", ""):
            self._strings = [_rich_text(item.element) for item in parts.records(part, ["sst/si"])]
        if part := by_kind.get("styles", ""):
            self._formats = _formats_by_style(parts, part)

    def sheet(self, name: str) -> Sheet:
        sheet, merged, number = Sheet(name), [], 0
        paths = "worksheet/sheetData/row", "worksheet/mergeCells/mergeCell"
        for record in self._parts.records(self._sheet_parts[name], paths):
            if record.tag == "mergeCell":
                first, _, last = record.attribute("ref").partition(":")
                (top, left), (bottom, right) = _position(first), _position(last or first)
                merged.append((range(top, bottom + 1), range(left, right + 1)))
                continue
            number, column = _position("A" + record.attributes.get("r", str(number + 1)))[0], -1
            for cell in children(record.element, "c"):
                reference = cell.get("r")
                number, column = _position(reference) if reference else (number, column + 1)
                sheet.put(number, column, self._value(cell))
            if record.attributes.get("hidden") in _TRUE:
                sheet.hidden_rows.add(number)
        sheet.merge(merged)
        return sheet

    def _value(self, cell: "Element") -> str:
        kind = cell.get("t", "n")
        values = children(cell, "v")
        text = "".join(value.text or "" for value in values).strip()
        if kind == "inlineStr":
            return "".join(map(_rich_text, children(cell, "is")))
        if not text:  # a formula whose result is "" is of the kind "str"
            is_result = kind == "str" and (values or self._calculated)
            return UNCOMPUTED if children(cell, "f") and not is_result else ""
        if kind == "s":
            if not (text.isdecimal() and len(text) < 10 and int(text) < len(self._strings)):
                raise Fault(f"{DAMAGED}: a cell's text is missing")
            return self._strings[int(text)]
        if kind == "e":
            return error_cell(text)
        if kind == "b":
            return "TRUE" if text == "1" else "FALSE"
        if text in ("0", "0.0") and children(cell, "f"):
            return FORMULA_ZERO if self._calculated else UNCOMPUTED
        if kind == "n":
            return formatted(text, self._formats.get(cell.get("s", "0"), ""))
        return DATE if kind == "d" else text


def _position(reference: str) -> tuple[int, int]:
    match = re.fullmatch(r"([A-Z]{1,3})([0-9]{1,7})", reference)
    if not match:
        raise Fault(f"{DAMAGED}: {excerpt(reference)} is not the address of a cell")
    return int(match[2]), sum(26**k * (ord(x) - 64) for k, x in enumerate(match[1][::-1])) - 1


def _rich_text(item: "Element") -> str:
    """Runs of several fonts are joined, and phonetic guides are left out."""
    runs = item, *children(item, "r")
    text = "".join(t.text or "" for run in runs for t in children(run, "t"))
    return re.sub(r"_x(00[0-7][0-9A-F])_", lambda code: chr(int(code[1], 16)), text).strip()


def _formats_by_style(parts: ZipParts, part: str) -> dict[str, str]:
    codes = {str(number): "d" for number in _DATE_FORMATS}
    styles = []
    for record in parts.records(part, ["styleSheet/numFmts/numFmt", "styleSheet/cellXfs/xf"]):
        key = record.attributes.get("numFmtId", "0")
        if record.tag == "xf":
            styles.append(key)
        else:
            codes[key] = record.attribute("formatCode")
    return {str(style): codes.get(key, "") for style, key in enumerate(styles)}
