"""A table in which a value does not follow its name, rearranged so that it does."""

import csv
import re
from contextlib import suppress

_NAME = re.compile(r"((var|variable|col|column)[ _.]?)?name|var|variable|column", re.I)
_VALUE = re.compile(r"((final|solution|var)[ _.]?)?(value|val)|x|solution|activity|level", re.I)
_HEAD = 20  # lines in which the header may stand


def as_pairs(content: str) -> str:
    """Line for line, `name;value` by the table's header. Any other text comes back as it is."""
    lines = content.split("\n")
    for k, line in enumerate(lines[:_HEAD]):
        for delimiter in filter(line.__contains__, ";\t,|"):
            with suppress(csv.Error):
                if pairs := _pairs(lines[k:], delimiter):
                    return "\n" * (k + 1) + "\n".join(pairs) + "\n"
    return content


def _pairs(lines: list[str], delimiter: str) -> list[str] | None:
    rows = ([cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter))
    header = next(rows)
    names, values = (
        [k for k, cell in enumerate(header) if role.fullmatch(cell)] for role in (_NAME, _VALUE)
    )
    if len(names) == len(values) == 1 and values[0] != names[0] + 1:
        padded = (row + [""] * len(header) for row in rows)
        return [f"{row[names[0]]};{row[values[0]]}" for row in padded]
    if sum(bool(re.fullmatch(r"[a-z]+_\w+", cell)) for cell in header) > 2:
        # The names run across, and each row under them is a solution.
        full = (row for row in rows if len(row) == len(header))
        numbers = [row for row in full if all(re.fullmatch(r"[-+\d.,eE]*", cell) for cell in row)]
        return [
            f"{name};{value}"
            for row in numbers
            for name, value in zip(header, row, strict=True)
            if value
        ]
    return None
