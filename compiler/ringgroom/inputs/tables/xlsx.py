"""The cells of an xlsx file, streamed from its XML.

No workbook library does this job. python-calamine gives #N/A, or a formula that was never computed,
as an empty cell, which would pass for no traffic. openpyxl's streaming mode sees no merged cells or
hidden rows, its full mode builds every cell of a merged range, and neither opens Strict xlsx.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from decimal import Context
from typing import TYPE_CHECKING, NamedTuple

from ringgroom._base import limits
from ringgroom._base.wording import excerpt
from ringgroom.inputs.encoding import decode
from ringgroom.inputs.faults import Fault, check_count
from ringgroom.inputs.tables.cells import Stored, Unusable, is_word
from ringgroom.inputs.xml_records import Record, children, records

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

Cells = dict[int, dict[int, str]]  # by row from 1 and column from 0; none is empty

_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_DATE = Unusable(
    "the cell holds a date or a time; format it as a number or text, and type it again"
)
_UNCOMPUTED = Unusable(
    "the formula has no saved result; open the file in a spreadsheet and save it"
)
_MERGED = Unusable("the cell is merged with a number; unmerge them and fill in each")
_DAMAGED = "the workbook is damaged"
_ZIP_ERRORS = KeyError, ValueError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error


class Sheet(NamedTuple):
    name: str
    hidden: bool
    part: str


class Workbook:
    def __init__(self, content: bytes) -> None:
        if content.count(b"PK\x01\x02") > limits.MAX_ARCHIVE_FILES:
            raise Fault(f"the zip holds more files than the limit of {limits.MAX_ARCHIVE_FILES:,}")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _ZIP_ERRORS as error:
            raise Fault(f"the workbook or archive is damaged or cut short ({error})") from None
        self._room = limits.MAX_INPUT_BYTES
        self._refuse_other_zips()
        links = self._records("xl/_rels/workbook.xml.rels", "Relationships/Relationship")
        parts = {
            link.attribute("Id"): (
                link.attribute("Type").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/xl", link.attribute("Target"))).lstrip("/"),
            )
            for link in links
        }
        self.sheets = []
        for sheet in self._records("xl/workbook.xml", "workbook/sheets/sheet"):
            kind, part = parts.get(sheet.attribute("id"), ("worksheet", ""))
            if kind == "worksheet":
                hidden = sheet.attributes.get("state", "visible") != "visible"
                self.sheets.append(Sheet(sheet.attribute("name"), hidden, part))
        by_kind = dict(parts.values())
        self._strings, self._dates = list[str](), set[str]()
        if part := by_kind.get("sharedStrings", ""):
            self._strings = [_rich_text(item.element) for item in self._records(part, "sst/si")]
        if part := by_kind.get("styles", ""):
            paths = "styleSheet/numFmts/numFmt", "styleSheet/cellXfs/xf"
            self._dates = _date_styles(self._records(part, *paths))

    def cells(self, sheet: Sheet) -> tuple[Cells, int]:
        """The cells of a sheet, and how many of their rows are hidden."""
        cells: Cells = {}
        merged = []
        number = hidden = 0
        paths = "worksheet/sheetData/row", "worksheet/mergeCells/mergeCell"
        for record in self._records(sheet.part, *paths):
            if record.tag == "mergeCell":
                merged.append(record.attribute("ref"))
                continue
            number, column = _position("A" + record.attributes.get("r", str(number + 1)))[0], -1
            for cell in children(record.element, "c"):
                reference = cell.get("r")
                number, column = _position(reference) if reference else (number, column + 1)
                if value := self._value(cell):
                    cells.setdefault(number, {})[column] = value
            hidden += number in cells and record.attributes.get("hidden") in ("1", "true")
        _spread_merged(cells, merged)
        return cells, hidden

    def _value(self, cell: "Element") -> str:
        kind = cell.get("t", "n")
        values = children(cell, "v")
        text = "".join(value.text or "" for value in values).strip()
        if kind == "inlineStr":
            return "".join(map(_rich_text, children(cell, "is")))
        if not text:  # a formula whose result is "" has a value, of the kind "str"
            return _UNCOMPUTED if children(cell, "f") and not (kind == "str" and values) else ""
        if kind == "s":
            if not (text.isdecimal() and len(text) < 10 and int(text) < len(self._strings)):
                raise Fault(f"{_DAMAGED}: a cell's text is missing")
            return self._strings[int(text)]
        if kind == "e":
            return Unusable(f"the cell holds the error {excerpt(text)}; correct its formula")
        if kind == "b":
            return "TRUE" if text == "1" else "FALSE"
        if kind == "d" or (kind == "n" and cell.get("s") in self._dates):
            return _DATE
        return _as_shown(text) if kind == "n" else text

    def _refuse_other_zips(self) -> None:
        names = self._zip.namelist()
        if "xl/workbook.xml" in names:
            return
        if "content.xml" in names or "xl/workbook.bin" in names:
            raise Fault("this kind of workbook is not read; save it as xlsx or CSV")
        raise Fault(
            "this is a zip archive, not traffic; unpack it and give the instance.json or the "
            "traffic file in it (`ringgroom verify` checks an archive as it is)"
        )

    def _records(self, part: str, *paths: str) -> Iterator[Record]:
        try:
            entry = self._zip.getinfo(part)
            self._room -= entry.file_size
            if self._room < 0:
                most = limits.MAX_INPUT_BYTES // limits.MEGABYTE
                raise Fault(f"the workbook unpacks to more than the limit of {most} MB")
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise Fault(f"{_DAMAGED}: it is packed in a way that xlsx does not allow")
            with self._zip.open(entry) as file:
                content = file.read(entry.file_size + 1)  # the stated size may be a lie
        except _ZIP_ERRORS as error:
            raise Fault(f"{_DAMAGED} ({error}); save it again") from None
        try:
            yield from records(decode(content, []), paths)
        except Fault as fault:
            raise Fault(fault.cause, f"part {excerpt(part)}") from None


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _position(reference: str) -> tuple[int, int]:
    match = re.fullmatch(r"([A-Z]{1,3})([0-9]{1,7})", reference)
    if not match:
        raise Fault(f"{_DAMAGED}: {excerpt(reference)} is not the address of a cell")
    return int(match[2]), sum(26**k * (ord(x) - 64) for k, x in enumerate(match[1][::-1])) - 1


def _rich_text(item: "Element") -> str:
    """Runs of several fonts are joined, and phonetic guides are left out."""
    runs = item, *children(item, "r")
    text = "".join(t.text or "" for run in runs for t in children(run, "t"))
    return re.sub(r"_x(00[0-7][0-9A-F])_", lambda code: chr(int(code[1], 16)), text).strip()


def _as_shown(text: str) -> Stored:
    """A spreadsheet works to 15 digits: it saves 1.1 as 1.1000000000000001."""
    value = Context(prec=15, traps=[]).create_decimal(text[: limits.MAX_NUMBER_LENGTH + 1])
    if len(text) > limits.MAX_NUMBER_LENGTH or not value.is_normal() or abs(value.adjusted()) > 20:
        return Stored(text)
    return Stored(f"{value.normalize(Context(prec=15)):f}")


def _date_styles(formats: Iterator[Record]) -> set[str]:
    dated = {str(number): True for number in _DATE_FORMATS}
    styles = []
    for record in formats:
        key = record.attributes.get("numFmtId", "0")
        if record.tag == "xf":
            styles.append(key)
        else:
            code = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", record.attribute("formatCode")[:255])
            dated[key] = bool(re.search("(?i)[dmyhs]", code.replace("Standard", "")))
    return {str(style) for style, key in enumerate(styles) if dated.get(key)}


def _spread_merged(cells: Cells, references: list[str]) -> None:
    """A name merged down a column holds for each row. A merged amount could mean anything."""
    area = 0
    for reference in references:
        first, _, last = reference.partition(":")
        (top, left), (bottom, right) = _position(first), _position(last or first)
        value = cells.get(top, {}).get(left, "")
        if not value or (is_word(value) and right > left):
            continue
        rows, columns = range(top, bottom + 1), range(left, right + 1)
        area += len(rows) * max(1, len(columns))
        check_count(area, "merged cells")
        for number in filter(cells.__contains__, rows):
            for column in columns:
                cells[number].setdefault(column, value if is_word(value) else _MERGED)
