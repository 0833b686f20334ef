"""CPLEX LP, in the form that every solver reads alike. One function writes each section."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ringgroom.milp.entry_order import Grouping, Run
from ringgroom.milp.fixed_width import (
    Chunk,
    Text,
    factorised,
    numeral,
    padded,
    raw,
    record,
    slices,
    spelled,
)
from ringgroom.milp.labels import Block, all_names, labels
from ringgroom.milp.model import SENSES, Model

# Some readers stop at 255 characters a line.
_LINE = 200


def lp_chunks(model: Model, comments: Sequence[str]) -> Iterator[Chunk]:
    yield "".join(f"\\ {line}".rstrip() + "\n" for line in comments).encode("ascii")
    runs, sides = _by_row(model)
    heads = [replace(block, ending=b":") for block in model.row_blocks]
    words = padded(all_names([*model.column_blocks, *heads, Block("", [labels(sides)])]))
    columns = words[: model.column_count]
    yield from _objective(model, columns)
    yield from _constraints(runs, words)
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


def _by_row(model: Model) -> tuple[Iterator[Run], list[int]]:
    """A row is a run of cells: its name, its terms, its right side. Also returns the right sides.

    A cell is a prefix and a word. The words are the columns, then the rows, then the right sides.
    """
    cells, rows = Grouping(), np.arange(model.row_count, dtype=np.int32)
    cells.add(rows, model.column_count + rows, 0, lambda _: "\n ")
    for term in model.terms:
        cells.add(*term, _signed)
    sides, side_of = factorised(model.rhs)
    names = model.column_count + model.row_count
    cells.add(rows, names + side_of.astype(np.int32), model.sense, lambda k: f" {SENSES[k]} ")
    return cells.runs((model.row_count, names + len(sides))), sides


def _constraints(runs: Iterator[Run], words: Text) -> Iterator[Chunk]:
    yield b"Subject To"
    for run in runs:
        text = record(run.words, words.take(run.members, mode="clip"))
        # A long row goes on in a new line, in the blank that opens each cell.
        per_line = _LINE // text.itemsize
        breaks = (run.counts - 1) // per_line
        begins = np.cumsum(run.counts) - run.counts - per_line * (np.cumsum(breaks) - breaks)
        at = begins.repeat(breaks) + per_line * np.arange(1, breaks.sum() + 1)
        text.view(np.uint8)[at * text.itemsize] = ord("\n")
        yield raw(text)
    yield b"\n"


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
