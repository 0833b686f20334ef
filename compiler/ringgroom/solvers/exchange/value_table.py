"""A table in which a value does not follow its name, rearranged so that it does.

A table with several columns that could each be the values has two readings, and is refused.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress

from ringgroom._base.errors import InputError
from ringgroom._base.wording import excerpt, listed
from ringgroom.milp.model import CONSTANT_PREFIX

_NAME = re.compile(r"((var|variable|col|column)[ _.]?)?name|var|variable|column", re.I)
_VALUE = re.compile(r"((final|solution|var)[ _.]?)?(value|val)|x|solution|activity|level", re.I)
_BESIDE_A_VALUE = re.compile(
    r"bound|reduced|dual|marginal|slack|coef|lower|upper"
    r"|^([lu]b|lo|up|min|max|rc|dj|obj|cost|index|no\.?|#|start)$",
    re.I,
)
_COLUMN = r"[a-z]++_[a-z_]*+\d\w*+"
_NUMBER = r"[-+]?\.?\d(?:[-+\d.eE]|,\d)*+"
_VALUE_FIRST = re.compile(rf'^"?({_NUMBER})"?[ \t,;]+"?({_COLUMN})"?[ \t,;]*$', re.M)
_HEAD = 20  # lines in which the header may stand


def as_pairs(content: str, place: str) -> str:
    """Line for line, `name;value` by the table's header. Any other text comes back as it is."""
    lines = content.split("\n")
    for k, line in enumerate(lines[:_HEAD]):
        for delimiter in filter(line.__contains__, ";\t,| "):
            with suppress(csv.Error):
                if pairs := _pairs(lines[k:], delimiter):
                    return "\n" * (k + 1) + "\n".join(pairs) + "\n"
    swapped, count = _VALUE_FIRST.subn(r"\2;\1", content)
    delimiters = Counter(re.findall(rf'\b{_COLUMN}"? *+([;\t,|]?)', content))
    if count and count == delimiters.total():
        return swapped
    with suppress(csv.Error):
        for delimiter, _ in delimiters.most_common(1):
            return "\n".join(_with_one_value(lines, delimiter or " ", place))
    return content


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    cells = map(str.split, lines) if delimiter == " " else csv.reader(lines, delimiter=delimiter)
    return ([cell.strip() for cell in row] for row in cells)


def _pairs(lines: list[str], delimiter: str) -> list[str] | None:
    rows = _rows(lines, delimiter)
    header = next(rows)
    names, values = (
        [k for k, cell in enumerate(header) if role.fullmatch(cell)] for role in (_NAME, _VALUE)
    )
    if len(names) == len(values) == 1 and values[0] != names[0] + 1:
        if delimiter == " ":  # an index on the left has no heading
            rows = (row[-len(header) :] for row in rows)
        padded = (row + [""] * len(header) for row in rows)
        pairs = [f"{row[names[0]]};{row[values[0]]}" for row in padded]
        # A sentence may have both words too.
        return pairs if any(re.fullmatch(rf"\w+\d;{_NUMBER}", pair) for pair in pairs[:3]) else None
    across = [k for k, cell in enumerate(header) if re.fullmatch(_COLUMN, cell)]
    if len(across) > 2 and 2 * len(across) > len(header) + 1:
        # The names run across, and each row under them is a solution.
        full = (row for row in rows if len(row) == len(header))
        numbers = (row for row in full if all(re.fullmatch(f"|{_NUMBER}", row[k]) for k in across))
        return [f"{header[k]};{row[k]}" for row in numbers for k in across if row[k]]
    return None


def _with_one_value(lines: list[str], delimiter: str, place: str) -> list[str]:
    """The lines of a table, with only the value after each name if its headings tell which."""
    is_name, is_number = re.compile(rf"{_COLUMN}:?").fullmatch, re.compile(_NUMBER).fullmatch
    names: dict[int, str] = {}  # by line
    columns: dict[int, dict[int, str]] = {}  # by distance from the name, and then by line
    for n, line in enumerate(lines):
        [row] = _rows([line], delimiter)
        if len(at := [k for k, cell in enumerate(row) if is_name(cell)]) == 1:
            for k, cell in enumerate(row[at[0] + 1 :], 1):
                if is_number(cell := cell.rstrip(",")):
                    names[n], columns.setdefault(k, {})[n] = row[at[0]].rstrip(":"), cell
    numeric = sorted(k for k, cells in columns.items() if len(cells) > 2)
    if len(numeric) < 2:
        return lines
    top = min(columns[numeric[0]])
    above = next((line for line in reversed(lines[:top]) if re.search(r"\w", line)), "")
    [header], [row] = _rows([above], delimiter), _rows([lines[top]], delimiter)
    at_name = next(k for k, cell in enumerate(row) if is_name(cell))
    heads = dict(enumerate(header, len(row) - len(header) - at_name))  # an index has no heading
    if delimiter != " " and len(header) >= len(row):
        heads = dict(enumerate(header, -at_name))
    elif len(row) - len(header) not in (0, 1) or not _NAME.fullmatch(heads.get(0, "name")):
        heads = {}
        if (
            any(map(_NAME.fullmatch, header))
            and sum(bool(_VALUE.fullmatch(h)) for h in header) == 1
        ):
            return lines  # a solver's listing, whose headings are of several words
    chosen = [k for k in numeric if _VALUE.fullmatch(heads.get(k, ""))]
    chosen = chosen or [k for k in numeric if not _BESIDE_A_VALUE.search(heads.get(k, ""))]
    readings = {_reading(names, columns[k]): k for k in reversed(chosen)}
    if len(rivals := sorted(k for reading, k in readings.items() if reading)) > 1:
        which = [excerpt(heads[k]) if heads.get(k) else f"no. {at_name + k + 1}" for k in rivals]
        raise InputError(
            f"{place}, line {top + 1}: several columns could be the values ({listed(which)}); "
            "keep only one, or head the names `name` and just that one `value`"
        )
    if not chosen or chosen[0] == numeric[0]:
        return lines
    value = columns[chosen[0]]
    return [f"{names[n]};{value.get(n, '')}" if n in names else s for n, s in enumerate(lines)]


def _reading(names: dict[int, str], cells: dict[int, str]) -> tuple[tuple[str, int], ...]:
    """A column's nonzeros; none if it cannot be a solution, as with fractions or an index."""
    nonzeros = []
    for line, cell in cells.items():
        try:
            value = float(cell.replace(",", "."))
            whole = round(value)
        except (ValueError, OverflowError):
            continue
        is_constant = names[line].startswith(CONSTANT_PREFIX)
        if abs(value - whole) > 1e-4 or (is_constant and whole != 1):
            return ()
        if whole and not is_constant:
            nonzeros.append((names[line], whole))
    return tuple(nonzeros)
