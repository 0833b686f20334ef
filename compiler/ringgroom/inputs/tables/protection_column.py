"""The column of a demand list that says which demands have 1+1 protection."""

import re

from ringgroom._base.wording import excerpt, listed
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.tables.cells import Row, Table

_HEADING = re.compile(
    r"(is|1\+1)?(prot|protect|protected|protection)(type|class|scheme|mode)?|1\+1"
)
_YES = ("yes", "y", "true", "1", "1+1", "protected")
_NO = ("no", "n", "false", "0", "1+0", "unprotected", "none", "-", "")


def find(table: Table, header: Row) -> int | None:
    words = (re.sub(r"[(\[].*|[\s_?.:-]", "", cell[:80]).casefold() for cell in header.cells)
    found = [index for index, word in enumerate(words) if _HEADING.fullmatch(word)]
    if len(found) > 1:
        names = listed(header.cells[index] for index in found)
        cause = f"any of the columns {names} could give the protection; keep one"
        raise Fault(cause, table.place(header))
    return found[0] if found else None


def is_protected(table: Table, row: Row, column: int) -> bool:
    word = "".join(row.cell(column).split()).casefold()
    if word not in _YES + _NO:
        raise Fault(
            f"the protection {excerpt(row.cell(column))} is not understood; write yes or 1+1, or "
            "no or none, or rename the column to have it ignored",
            table.place(row, column),
        )
    return word in _YES
