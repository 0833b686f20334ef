"""A table in which a value does not follow its name, rearranged so that it does."""

import csv
import re
from contextlib import suppress

_NAME = re.compile(r"((var|variable|col|column)[ _.]?)?name|var|variable|column", re.I)
_VALUE = re.compile(r"((final|solution|var)[ _.]?)?(value|val)|x|solution|activity|level", re.I)
_COLUMN = r"[a-z]++_[a-z_]*+\d\w*+"
_NUMBER = r"[-+]?\.?\d(?:[-+\d.eE]|,\d)*+"
_VALUE_FIRST = re.compile(rf'^"?({_NUMBER})"?[ \t,;]+"?({_COLUMN})"?[ \t,;]*$', re.M)
_HEAD = 20  # lines in which the header may stand


def as_pairs(content: str) -> str:
    """Line for line, `name;value` by the table's header. Any other text comes back as it is."""
    lines = content.split("\n")
    for k, line in enumerate(lines[:_HEAD]):
        for delimiter in filter(line.__contains__, ";\t,| "):
            with suppress(csv.Error):
                if pairs := _pairs(lines[k:], delimiter):
                    return "\n" * (k + 1) + "\n".join(pairs) + "\n"
    swapped, count = _VALUE_FIRST.subn(r"\2;\1", content)
    return swapped if count and count == len(re.findall(rf"\b{_COLUMN}", content)) else content


def _pairs(lines: list[str], delimiter: str) -> list[str] | None:
    cells = map(str.split, lines) if delimiter == " " else csv.reader(lines, delimiter=delimiter)
    rows = ([cell.strip() for cell in row] for row in cells)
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
