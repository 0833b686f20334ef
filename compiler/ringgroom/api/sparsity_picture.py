"""Where a model's nonzeros lie, as a picture whose size does not grow with the model's."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringgroom._base.templating import render
from ringgroom.milp.labels import Block
from ringgroom.milp.model import Model

HOW_TO_READ = (
    "A dot marks one or more nonzeros, and small blocks are enlarged. Each block of rows has "
    "its name and any equation of the paper on the left, and its number of rows on the right."
)
_SHARED_WIDTH, _SHARED_HEIGHT = 100, 90  # in dots
_LEAST_WIDTH, _LEAST_HEIGHT = 11, 9  # of a block, so that its name fits


class Band(NamedTuple):
    """The `size` rows or columns of one name, which take `dots` from `start` on."""

    block: Block
    size: int
    start: int
    dots: int

    @property
    def example(self) -> str:
        return "_".join([self.block.prefix, *(axis.flat[0].decode() for axis in self.block.axes)])


def sparsity_picture(model: Model) -> str:
    """An HTML figure that needs no style sheet, and is drawn in the colour of the text."""
    rows, columns, dots = pattern(model)
    edges = np.diff(dots.astype(np.int8), prepend=0, append=0)
    runs = zip(np.argwhere(edges > 0).tolist(), np.nonzero(edges < 0)[1].tolist(), strict=True)
    path = "".join(f"M{x} {y}H{end}" for (y, x), end in runs)
    return render(
        "sparsity.html.j2", name=model.name, rows=rows, columns=columns, path=path, shape=dots.shape
    )


def pattern(model: Model) -> tuple[list[Band], list[Band], NDArray[np.bool_]]:
    """The bands of rows and of columns, and for each dot whether it covers a nonzero."""
    rows = _bands(model.row_blocks, _LEAST_HEIGHT, _SHARED_HEIGHT)
    columns = _bands(model.column_blocks, _LEAST_WIDTH, _SHARED_WIDTH)
    (row_bin, y_bin), (column_bin, x_bin) = _bins(rows), _bins(columns)
    filled = np.zeros((len(y_bin), len(x_bin)), np.bool_)
    for term in model.terms:
        filled[row_bin[term.rows], column_bin[term.columns]] = True
    return rows, columns, filled[np.ix_(y_bin, x_bin)]


def _bands(blocks: Sequence[Block], least: int, shared: int) -> list[Band]:
    """Each has the `least` dots, and its part of those that are `shared`."""
    total, start, bands = sum(block.size for block in blocks), 0, []
    for _, run in groupby((b for b in blocks if b.size), lambda block: block.prefix):
        alike = list(run)
        size = sum(block.size for block in alike)
        bands.append(Band(alike[0], size, start, least + shared * size // total))
        start += bands[-1].dots
    return bands


def _bins(bands: Sequence[Band]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The bin of each row, and of each dot. Rows share a dot, or one row takes several."""

    def spread(band: Band, count: int) -> NDArray[np.intp]:
        return band.start + np.arange(count) * min(band.size, band.dots) // count

    return (
        np.concatenate([spread(band, band.size) for band in bands]),
        np.concatenate([spread(band, band.dots) for band in bands]),
    )
