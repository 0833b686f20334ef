"""What a cell's number format adds to its number: 155 may be shown as 155 Mb/s, or as a date."""

import re
from collections import defaultdict
from decimal import Decimal
from functools import lru_cache

from ringgroom._base.wording import listed
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.rates import parse_rate, size_of
from ringgroom.inputs.sheets.sheet import DATE, as_shown
from ringgroom.inputs.tables.cells import Labelled, Stored, Table
from ringgroom.inputs.traffic import Traffic

_NOT_SHOWN = r"\[[^\]]*\]|[_*]."  # colours, conditions, currencies and padding
_PIECE = re.compile(
    rf'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|{_NOT_SHOWN}|(?P<code>(?i:General|Standard)|.)'
)


def formatted(text: str, code: str) -> str:
    """The cell for a number that has a format in Excel's notation."""
    layout = _layout(code[:255])
    return DATE if layout is None else labelled(text, *layout)


def labelled(text: str, before: str, after: str, thousands: int) -> str:
    """For a format that shows words round the number, after dividing it by 1000 so many times."""
    number = as_shown(text)
    words = (before + after).strip()
    only_shortened = thousands and words.upper() == "KMG"[thousands - 1 : thousands]
    if (
        only_shortened
        or not re.search(r"[^\W\d_]", words)
        or not re.fullmatch(r"-?\d+\.?\d*", number)
    ):
        return number
    digits = f"{Decimal(number).scaleb(-3 * thousands).normalize():f}"
    digits += "0" * bool(re.search(r"\.\d{3}$", digits))  # as text, 1.234 could be thousands
    cell = Labelled(number)
    cell.shown, cell.label = (before + digits + after).strip(), words + "," * thousands
    return cell


@lru_cache(maxsize=1000)
def _layout(code: str) -> tuple[str, str, int] | None:
    """Of the first section, which is for positive numbers. None for a date."""
    before = after = digits = ""
    for piece in _PIECE.finditer(code):
        sign = piece["code"] or ""
        if sign == ";":
            break
        if len(sign) == 1 and sign in "dmyhsDMYHS":
            return None
        if len(sign) > 1 or (sign and sign in "0#?.,@Ee+"):
            digits += sign
        elif digits:
            after += piece["quoted"] or piece["escaped"] or sign
        else:
            before += piece["quoted"] or piece["escaped"] or sign
    return before, after, len(digits) - len(digits.rstrip(","))


def show_mixed_units(table: Table) -> None:
    """Where the formats of a column differ in their unit, each cell counts as it is shown."""
    columns = defaultdict(list)
    for row in table.rows:
        for index, cell in enumerate(row.cells):
            if isinstance(cell, Stored) and cell != "0":
                columns[index].append((row, cell))
    for index, cells in columns.items():
        marked = [(row, cell) for row, cell in cells if isinstance(cell, Labelled)]
        labels = {cell.label for _, cell in marked}
        rates = any(parse_rate(cell.shown) for _, cell in marked)
        is_measure = len(marked) == len(cells) and all(map(size_of, labels))
        if len(labels) > 1 or (rates and not is_measure):
            for row, cell in marked:
                row.cells[index] = cell.shown


def take_measure(table: Table, traffic: Traffic) -> None:
    """One unit in the formats of all the amounts is as good as one in their heading."""
    found = {size: label for label in table.labels if (size := size_of(label))}
    if not found:
        return
    label = next(iter(found.values()))
    if len(found) > 1 or (traffic.measure and size_of(traffic.measure) not in found):
        units = listed([*found.values(), *filter(None, [traffic.measure])])
        cause = f"the cells' number formats and headings give several units ({units})"
        raise Fault(f"{cause}; convert the amounts to one", table.labels[label])
    if not traffic.measure:
        traffic.note_unit(label)
