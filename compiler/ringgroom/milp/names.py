"""Row and column names, made for a whole block at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray

Labels = NDArray[np.bytes_]


def labels(values: ArrayLike) -> Labels:
    """Whole numbers or ASCII words as labels."""
    return _trimmed(np.asarray(values).astype(np.bytes_))


def joined(*parts: Labels) -> Labels:
    """Labels joined by underscores, element by element."""
    return _trimmed(reduce(lambda head, tail: np.strings.add(head + b"_", tail), parts))


@dataclass(frozen=True)
class Block:
    """A family of rows or columns, named `prefix_label_label...` over the product of its axes."""

    prefix: str
    axes: Sequence[Labels]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(length for axis in self.axes for length in axis.shape)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def width(self) -> int:
        return len(self.prefix) + sum(1 + axis.itemsize for axis in self.axes)

    def write_names(self, out: Labels) -> None:
        heads = labels([self.prefix])
        for axis in self.axes[:-1]:
            heads = joined(heads[:, None], axis.ravel()).ravel()
        if not self.axes:
            out[:] = heads
            return
        tails = self.axes[-1].ravel()
        np.add((heads + b"_")[:, None], tails, out=out.reshape(len(heads), len(tails)))


def all_names(blocks: Sequence[Block]) -> Labels:
    names = np.zeros(sum(b.size for b in blocks), f"S{max(b.width for b in blocks)}")
    first = 0
    for block in blocks:
        block.write_names(names[first : first + block.size])
        first += block.size
    return names


def _trimmed(words: Labels) -> Labels:
    return words.astype(f"S{np.strings.str_len(words).max(initial=1)}")
