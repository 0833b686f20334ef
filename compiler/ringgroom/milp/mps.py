"""Free MPS, in the form that every solver reads alike. One function writes each section."""

from collections.abc import Iterator, Sequence

import numpy as np

from ringgroom.milp.model import Model
from ringgroom.milp.names import Block, all_names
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

_SENSES = np.array([b" E ", b" L ", b" G "]).view("V3")


def mps_chunks(model: Model, comments: Sequence[str]) -> Iterator[Chunk]:
    yield "".join(f"* {line}".rstrip() + "\n" for line in comments).encode("ascii")
    # Without FREE after the model's name, CBC takes short names for the fixed format.
    yield f"NAME {model.name} FREE\n".encode()
    rows, columns = (
        padded(all_names([*model.row_blocks, Block("obj", [])], b" ")),
        padded(all_names(model.column_blocks, b" ")),
    )
    yield from _rows(model, rows)
    yield from _columns(model, rows, columns)
    yield from _rhs(model, rows)
    yield from _bounds(model, columns)
    yield b"ENDATA\n"


def _rows(model: Model, rows: Text) -> Iterator[Chunk]:
    yield b"ROWS\n N obj\n"
    for part in slices(model.row_count):
        yield raw(record(_SENSES.take(model.sense[part]), rows[part], b"\n"))


def _columns(model: Model, rows: Text, columns: Text) -> Iterator[Chunk]:
    matrix = model.matrix().tocsc()
    objective_row = model.row_count
    yield b"COLUMNS\n MARKER 'MARKER' 'INTORG'\n"
    for part in slices_by_entries(matrix.indptr):
        starts = matrix.indptr[part.start : part.stop + 1]
        counts = np.diff(starts)
        where, values = matrix.indices[starts[0] : starts[-1]], matrix.data[starts[0] : starts[-1]]
        # A column with no entry at all would be unknown to the reader, so it gets its zero cost.
        costed = (model.cost[part] != 0) | (counts == 0)
        if costed.any():
            before = starts[:-1][costed] - starts[0]
            where = np.insert(where, before, objective_row)
            values = np.insert(values.astype(float), before, model.cost[part][costed])
        names = record(b" ", columns[part]).repeat(counts + costed)
        yield raw(record(names, rows.take(where, mode="clip"), spelled(values, end=b"\n")))
    yield b" MARKER 'MARKER' 'INTEND'\n"
    yield f" {model.constant_column} obj {numeral(model.constant)}\n".encode()


def _rhs(model: Model, rows: Text) -> Iterator[Chunk]:
    yield b"RHS\n"  # CBC and SCIP want the header even with nothing under it
    nonzero = np.flatnonzero(model.rhs)
    for part in slices(len(nonzero)):
        which = nonzero[part]
        yield raw(record(b" RHS ", rows[which], spelled(model.rhs[which], end=b"\n")))


def _bounds(model: Model, columns: Text) -> Iterator[Chunk]:
    yield b"BOUNDS\n"  # readers disagree on an integer column's default, so each gets a bound
    for part in slices(model.column_count):
        yield raw(record(b" UP BND ", columns[part], spelled(model.upper[part], end=b"\n")))
    yield f" FX BND {model.constant_column} 1\n".encode()
