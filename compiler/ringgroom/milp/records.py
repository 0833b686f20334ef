"""Text in bulk. A word is padded to a fixed width once, and numpy then copies it like a number."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Text = NDArray[np.void]
Chunk = bytes | memoryview

# Records per chunk: few enough to stay in the processor's cache.
CHUNK = 1 << 14


def padded(words: NDArray[np.bytes_]) -> Text:
    """Fill up the words with blanks, in place."""
    octets = words.view(np.uint8)
    return np.maximum(octets, np.uint8(ord(" ")), out=octets).view(f"V{words.itemsize}")


def record(*fields: Text | bytes) -> Text:
    """The fields side by side. Plain bytes are the same in every record."""
    widths = [len(field) if isinstance(field, bytes) else field.itemsize for field in fields]
    count = next(len(field) for field in fields if not isinstance(field, bytes))
    records = np.empty(count, [(str(k), f"V{width}") for k, width in enumerate(widths)])
    for k, field in enumerate(fields):
        records[str(k)] = np.void(field) if isinstance(field, bytes) else field
    return records.view(f"V{sum(widths)}")


def raw(text: Text) -> memoryview:
    return text.view(np.uint8).data


def numeral(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return str(int(value)) if value == int(value) else repr(float(value))


def spelled(values: NDArray[Any], spell: Callable[[Any], str] = numeral, end: bytes = b"") -> Text:
    """Each value as padded text. Models hold few distinct numbers, and each is spelled once."""
    distinct, codes = _factorised(values)
    words = padded(np.array([spell(value) for value in distinct.tolist()], np.bytes_))
    return (record(words, end) if end else words).take(codes, mode="clip")


def slices(count: int) -> Iterator[slice]:
    return (slice(first, min(first + CHUNK, count)) for first in range(0, count, CHUNK))


def slices_by_entries(starts: NDArray[Any]) -> Iterator[slice]:
    """Runs of whole rows, or columns, of a compressed matrix, with about CHUNK entries each."""
    cuts = np.searchsorted(starts, np.arange(CHUNK, starts[-1], CHUNK, dtype=starts.dtype))
    ends = sorted({0, *cuts.tolist(), len(starts) - 1})
    return (slice(first, last) for first, last in pairwise(ends))


def _factorised(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Some values, and for each of `values` its place among them."""
    low, high = values.min(), values.max()
    if low == high:
        return values[:1], np.zeros(len(values), np.intp)
    if values.dtype.kind == "i" and high - low < 8:
        return np.arange(low, high + 1), values - low
    ordered = np.sort(values)
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    return distinct, np.searchsorted(distinct, values)
