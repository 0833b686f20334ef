"""Sets of nodes, lengths or wavelengths as whole numbers, with a bit for each member."""

from collections.abc import Iterator, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray


def members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def next_member(bits: int, start: int) -> int:
    """The least member from `start` on. There must be one."""
    bits >>= start
    return start + (bits & -bits).bit_length() - 1


def any_member(bits: int, random: Random) -> int:
    """Each member has a chance, though not the same one."""
    return next_member(bits, int(random.random() * bits.bit_length()))


def any_of(items: Sequence[int], random: Random) -> int:
    """Unlike `random.choice`, this is promised to give the same in every version of Python."""
    return items[int(random.random() * len(items))]


def row_sets(table: NDArray[np.bool_]) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(table, 1, "little")]


def transposed(sets: list[int], size: int) -> list[int]:
    """For each number below `size`, which of the sets hold it."""
    width = size // 8 + 1
    packed = np.frombuffer(b"".join(bits.to_bytes(width, "little") for bits in sets), np.uint8)
    return row_sets(np.unpackbits(packed.reshape(-1, width), 1, size, "little").T > 0)
