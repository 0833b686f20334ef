"""The lines of part of a file, split into words without a loop in Python."""

import numpy as np
from numpy.typing import NDArray

from ringgroom.solvers.exchange.solution_text import Offsets, SolutionText

_BLOCK = 1 << 18  # bytes; the masks of one block stay in the processor's cache


class WordTable:
    """The lines from `start` to `end` that are not blank. Field k is a line's k-th word.

    `first` holds each line's first word, as a position in `starts` and `ends`; `widths` holds
    its number of words.
    """

    def __init__(self, text: SolutionText, start: int, end: int | None = None) -> None:
        self.text = text
        self._end = text.size if end is None else end
        edges, breaks = _edges_and_breaks(text.array, start, self._end)
        self.starts, self.ends = edges[0::2], edges[1::2]
        bounds = np.concatenate([[0], breaks // 2, [len(self.starts)]])
        self.first, self.widths = bounds[:-1], np.diff(bounds)
        self.keep(self.widths > 0)

    def __len__(self) -> int:
        return len(self.first)

    def keep(self, lines: NDArray[np.bool_] | slice) -> None:
        self.first, self.widths = self.first[lines], self.widths[lines]

    def skip_word(self, lines: NDArray[np.bool_]) -> None:
        self.first, self.widths = self.first + lines, self.widths - lines

    def initials(self, field: int = 0) -> NDArray[np.uint8]:
        offsets: Offsets = self.starts[self.first + field]
        return self.text.array[offsets]

    def require(self, good: NDArray[np.bool_], expected: str) -> None:
        if not good.all():
            offset = self.starts[min(self.first[good.argmin()], len(self.starts) - 1)]
            raise self.text.error(offset, f"expected {expected}, not {self.text.line(offset)!r}")

    def require_layout(self, layout: str) -> None:
        """`layout` names the fields, such as "name value"."""
        self.require(self.widths == len(layout.split()), f"`{layout}`")

    def require_count(self, count: int) -> None:
        if len(self) != count:
            cause = f"the file is cut short or damaged: it lists {len(self):,} of {count:,} columns"
            raise self.text.error(self.starts[-1] if len(self.starts) else self._end - 1, cause)

    def require_numbering(self, field: int, origin: int) -> None:
        expected = np.arange(origin, origin + len(self))
        self.require(self.indices(field) == expected, "the next column in order")

    def words(self, field: int) -> NDArray[np.bytes_]:
        return self.text.words(*self._spans(field))

    def numbers(self, field: int | Offsets) -> NDArray[np.float64]:
        return self.text.numbers(*self._spans(field))

    def indices(self, field: int) -> NDArray[np.int64]:
        return self.text.whole_numbers(*self._spans(field))

    def _spans(self, field: int | Offsets) -> tuple[Offsets, Offsets]:
        words = self.first + field
        return self.starts[words], self.ends[words]


def _edges_and_breaks(array: NDArray[np.uint8], start: int, end: int) -> tuple[Offsets, Offsets]:
    """Where words begin and end, in turn; and how many such edges precede each line's end."""
    edges, breaks = [np.empty(0, np.intp)], [np.empty(0, np.intp)]
    count, inside = 0, False
    for begin in range(start, end, _BLOCK):
        block = array[begin : min(begin + _BLOCK, end)]
        solid = np.concatenate([[inside], block > ord(" ")])
        found = np.flatnonzero(solid[1:] != solid[:-1])
        edges.append(found + begin)
        breaks.append(count + found.searchsorted(np.flatnonzero(block == ord("\n")), "right"))
        count, inside = count + len(found), solid[-1]
    if inside:
        edges.append(np.array([end]))
    return np.concatenate(edges), np.concatenate(breaks)
