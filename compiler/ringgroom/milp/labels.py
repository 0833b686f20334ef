"""Row and column names, made for a whole block at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ringgroom.milp.fixed_width import Text

Labels = NDArray[np.bytes_]

_CACHED = 1 << 14  # names that fit in the processor's cache


def labels(values: ArrayLike) -> Labels:
    """Whole numbers or ASCII words as labels."""
    values = np.asarray(values)
    if values.dtype.kind == "i" and values.size > _CACHED and values.min() >= 0:
        # Spelling numbers one by one is slow, so each is put together from two short tables.
        high, low = np.divmod(values, 1000)
        heads = np.append(b"", labels(np.arange(1, high.max() + 1)))
        tails = np.array([form % k for form in (b"%d", b"%03d") for k in range(1000)])
        return _trimmed(heads[high] + tails[low + 1000 * (high > 0)])
    return _trimmed(values.astype(np.bytes_))


def joined(*parts: Labels) -> Labels:
    """Labels joined by underscores, element by element."""
    return _trimmed(reduce(lambda head, tail: np.strings.add(head + b"_", tail), parts))


@dataclass(frozen=True)
class Block:
    """A family of rows or columns, named `prefix_label_label...` over the product of its axes."""

    prefix: str
    axes: Sequence[Labels]
    equation: int | None = None  # its number in the paper

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(length for axis in self.axes for length in axis.shape)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def width(self) -> int:
        return len(self.prefix) + sum(1 + a.itemsize for a in self.axes)

    def write_names(self, out: NDArray[np.uint8], before: bytes, after: bytes, fill: bytes) -> None:
        """Each name is a head, and a tail from the last axis. `out` has a row for each name."""
        heads, tails = before + labels([self.prefix]), np.array([after])
        for axis in self.axes[:-1]:
            heads = joined(heads[:, None], axis.ravel()).ravel()
        if self.axes:
            heads, tails = heads + (b"_" if self.prefix else b""), self.axes[-1].ravel() + after
        # Heads have few lengths, so each tail is shifted once for each length, and then copied.
        width = out.shape[1]
        lengths, which = np.unique(np.strings.str_len(heads), return_inverse=True)
        shifted = np.zeros((len(lengths), len(tails), width), np.uint8)
        for k, length in enumerate(lengths):
            shifted[k, :, length:] = _octets(tails, width)[:, : width - length]
        shifted.take(which, axis=0, out=out.reshape(len(heads), len(tails), width), mode="clip")
        # The fill sorts below every letter, so the greater byte of the two is the right one.
        front = np.maximum(_octets(heads, width), ord(fill)).view(f"V{width}")
        step = max(_CACHED // max(len(tails), 1), 1)
        for first in range(0, len(heads), step):
            part = out[first * len(tails) : (first + step) * len(tails)].reshape(-1)
            repeated = front[first : first + step].repeat(len(tails))
            np.maximum(part, repeated.view(np.uint8), out=part)


def all_names(blocks: Sequence[Block]) -> Labels:
    names = name_table([(b"", block, b"") for block in blocks], fill=b"\0")
    return names.view(f"S{names.itemsize}")


def name_table(blocks: Sequence[tuple[bytes, Block, bytes]], fill: bytes = b" ") -> Text:
    """All names at one width, each between the two texts that stand beside its block."""
    width = max(len(before + after) + block.width for before, block, after in blocks)
    names = np.empty((sum(block.size for _, block, _ in blocks), width), np.uint8)
    first = 0
    for before, block, after in blocks:
        block.write_names(names[first : first + block.size], before, after, fill)
        first += block.size
    return names.view(f"V{width}").ravel()


def _octets(words: Labels, width: int) -> NDArray[np.uint8]:
    return words.astype(f"S{width}").view(np.uint8).reshape(len(words), width)


def _trimmed(words: Labels) -> Labels:
    return words.astype(f"S{np.strings.str_len(words).max(initial=1)}")
