"""Sorts a matrix's entries into the order of a file: by column for MPS, by row for LP."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ringgroom.milp import fixed_width
from ringgroom.milp.fixed_width import Spelling, Text, factorised, table
from ringgroom.milp.model import Index, Term, sparse_matrix


class Run(NamedTuple):
    """Some whole groups: how many entries each has, and each entry's member and word."""

    groups: slice
    counts: NDArray[Any]
    members: NDArray[Any]
    words: Text


class Grouping:
    """Entries that each belong to a group, name a member, and carry a number as a word."""

    def __init__(self) -> None:
        self._added: list[tuple[Index, Index, list[str], NDArray[np.intp]]] = []

    def add(self, groups: Index, members: Index, values: ArrayLike, spell: Spelling) -> None:
        """Within a group, entries keep the order in which they were added."""
        distinct, places = factorised(values)
        self._added.append((groups, members, [spell(value) for value in distinct], places))

    def runs(self, shape: tuple[int, int], end: bytes = b"") -> Iterator[Run]:
        """All entries, about a chunk at a time. `shape` counts the groups and the members.

        The sorting is done at once. It needs memory, so call this before making the names.
        """
        # Short words get low codes, so a run's highest code tells the width that it needs.
        words = sorted({w for _, _, own, _ in self._added for w in own}, key=lambda w: (len(w), w))
        code, dtype = {word: k for k, word in enumerate(words)}, np.min_scalar_type(len(words))
        terms = [
            Term(groups, members, np.array([code[word] for word in own], dtype)[places])
            for groups, members, own, places in self._added
        ]
        return _runs(sparse_matrix(terms, shape), cache(lambda top: table(words[: top + 1], end)))


def _runs(matrix: Any, words_up_to: Callable[[int], Text]) -> Iterator[Run]:
    starts, step = matrix.indptr, fixed_width.CHUNK
    cuts = np.searchsorted(starts, np.arange(step, starts[-1], step, dtype=starts.dtype))
    for first, last in pairwise(sorted({0, *cuts.tolist(), len(starts) - 1})):
        entries = slice(starts[first], starts[last])
        codes = matrix.data[entries]
        words = words_up_to(int(codes.max())).take(codes, mode="clip")
        counts = np.diff(starts[first : last + 1])
        yield Run(slice(first, last), counts, matrix.indices[entries], words)
