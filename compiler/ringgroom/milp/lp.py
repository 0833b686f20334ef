"""CPLEX LP, in the form that every solver reads alike. One function writes each section."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringgroom.milp.model import SENSES, Model
from ringgroom.milp.names import all_names
from ringgroom.milp.records import (
    Chunk,
    Text,
    numeral,
    padded,
    raw,
    record,
    slices,
    slices_by_entries,
    spelled,
)

# Some readers stop at 255 characters a line.
_LINE = 200
_SENSES = padded(np.array([f" {sense} " for sense in SENSES], np.bytes_))


def lp_chunks(model: Model, comments: Sequence[str]) -> Iterator[Chunk]:
    yield "".join(f"\\ {line}".rstrip() + "\n" for line in comments).encode("ascii")
    columns = padded(all_names(model.column_blocks))
    yield from _objective(model, columns)
    yield from _constraints(model, columns)
    binary = model.upper == 1
    yield from _bounds(model, columns, np.flatnonzero(~binary))
    yield from _listing(b"Generals\n", columns, np.flatnonzero(~binary))
    yield from _listing(b"Binaries\n", columns, np.flatnonzero(binary))
    yield b"End\n"


def _objective(model: Model, columns: Text) -> Iterator[Chunk]:
    """Lists every column, zeros too: that gives them the same order as in MPS."""
    yield b"Minimize\n obj:\n"
    for part in slices(model.column_count):
        yield _wrapped(record(spelled(model.cost[part], _signed), columns[part], b" "))
    yield f"{_signed(model.constant)}{model.constant_column}\n".encode()


def _constraints(model: Model, columns: Text) -> Iterator[Chunk]:
    """A row is a run of cells of one width: its name, each of its terms, and its right side."""
    matrix = model.matrix().tocsr()
    rows = padded(all_names(model.row_blocks, b":"))
    yield b"Subject To\n"
    for part in slices_by_entries(matrix.indptr):
        starts = matrix.indptr[part.start : part.stop + 1]
        where, values = matrix.indices[starts[0] : starts[-1]], matrix.data[starts[0] : starts[-1]]
        starts, counts = starts[:-1] - starts[0], np.diff(starts)
        if not counts.all():  # GLPK wants a term in every row
            empty = starts[counts == 0]
            where, values = np.insert(where, empty, 0), np.insert(values, empty, 0)
            counts = np.maximum(counts, 1)

        terms = record(spelled(values, _signed), columns.take(where, mode="clip"))
        heads = record(b" ", rows[part])
        tails = record(_SENSES.take(model.sense[part]), spelled(model.rhs[part]))
        yield _rows(heads, terms, tails, counts)


def _rows(heads: Text, terms: Text, tails: Text, counts: NDArray[Any]) -> Chunk:
    width = max(heads.itemsize, terms.itemsize, tails.itemsize) + 1
    last = np.cumsum(counts + 2) - 1
    first = last - counts - 1
    place = np.arange(last[-1] + 1) - first.repeat(counts + 2)
    is_term = place > 0
    is_term[last] = False

    cells = np.full((len(place), width), ord(" "), np.uint8)
    for text, at in ((heads, first), (terms, is_term), (tails, last)):
        cells[:, : text.itemsize].view(text.dtype)[:, 0][at] = text
    per_line = _LINE // width
    if counts.max() + 2 > per_line:
        cells[place % per_line == per_line - 1, -1] = ord("\n")
    cells[last, -1] = ord("\n")
    return cells.ravel().data


def _bounds(model: Model, columns: Text, which: NDArray[np.intp]) -> Iterator[Chunk]:
    yield b"Bounds\n"
    for part in (which[piece] for piece in slices(len(which))):
        yield raw(record(b" 0 <= ", columns[part], b" <= ", spelled(model.upper[part]), b"\n"))
    yield f" {model.constant_column} = 1\n".encode()


def _listing(header: bytes, columns: Text, which: NDArray[np.intp]) -> Iterator[Chunk]:
    if len(which):
        yield header
    for part in slices(len(which)):
        yield _wrapped(record(b" ", columns.take(which[part]), b" "))


def _wrapped(cells: Text) -> Chunk:
    """Break the lines, in the blank that ends each cell."""
    ends = cells.view(np.uint8)[cells.itemsize - 1 :: cells.itemsize]
    per_line = _LINE // cells.itemsize
    ends[per_line - 1 :: per_line] = ends[-1] = ord("\n")
    return raw(cells)


def _signed(value: float) -> str:
    return f" {'-' if value < 0 else '+'} {numeral(abs(value))} "
