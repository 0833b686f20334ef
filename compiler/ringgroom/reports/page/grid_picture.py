"""The wavelength-by-span grids: a column for each wavelength, and a row for each span."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from ringgroom.problem.instance import Instance
from ringgroom.problem.ring import DIRECTIONS, Direction
from ringgroom.reports.listing import Arc
from ringgroom.reports.page.drawing import Stroke, drawn_way, node_labels, stroke, tip

_MOST_COLUMNS = 80  # more go on to another grid, so that each stays legible, on paper too
_WIDTH = 620
_WIDEST_PITCH = 30
_FONT = 11
_MARGIN = 26


class Grid(NamedTuple):
    """One direction's lightpaths on the wavelengths from `first` to `last`."""

    direction: Direction
    first: int
    last: int
    view_box: str
    width: int
    lane: float
    rules: str
    ticks: list[tuple[str, int]]
    rows: list[tuple[int, str]]
    strokes: list[Stroke]


def grids(instance: Instance, arcs: Sequence[Arc]) -> list[Grid]:
    """The grids of both directions, over the wavelengths that either of them uses."""
    used = sorted({arc.path.wavelength for arc in arcs})
    if not used:
        return []
    columns = ceil(len(used) / ceil(len(used) / _MOST_COLUMNS))
    pitch = min(_WIDEST_PITCH, _WIDTH / columns)
    return [
        _grid(instance, arcs, direction, used[start : start + columns], pitch)
        for direction in DIRECTIONS[: 1 if instance.duplex or instance.one_way else 2]
        for start in range(0, len(used), columns)
    ]


def _grid(
    instance: Instance, arcs: Sequence[Arc], direction: Direction, shown: list[int], pitch: float
) -> Grid:
    n = instance.n
    row = max(14, min(36, 360 // n))
    lane = round(min(0.66 * pitch, 0.4 * row), 2)
    x = {wavelength: f"{pitch * (column + 0.5):.1f}" for column, wavelength in enumerate(shown)}
    strokes = [
        stroke(arc, _bar(arc, x[arc.path.wavelength], n, row, lane), lane, instance.capacity)
        for arc in arcs
        if drawn_way(arc) == direction and arc.path.wavelength in x
    ]

    labels = node_labels(instance.nodes)
    left, right, bottom = ceil(_FONT * max(labels.ems)) + 8, pitch * len(shown), n * row
    rules = [f"M-3 {k * row}H{right:.1f}" for k in range(n + 1)]
    rules += [f"M{column * pitch:.1f} 0V{bottom}" for column in range(len(shown) + 1)]
    every = 1 if pitch >= 19 else 5
    width = left + ceil(right) + 12
    return Grid(
        direction,
        shown[0],
        shown[-1],
        f"{-left} {-_MARGIN} {width} {bottom + _MARGIN + 10}",
        width,
        lane,
        "".join(rules),
        [(x[wavelength], wavelength) for wavelength in shown if wavelength % every == 0],
        [(k * row, labels.texts[k % n]) for k in range(n + 1)],
        strokes,
    )


def _bar(arc: Arc, x: str, n: int, row: int, lane: float) -> str:
    """A bar over the arc's rows. One that passes the first node leaves by an edge and returns."""
    end = arc.first + arc.length
    heights: list[float] = [arc.first, end] if end <= n else [arc.first, n, 0, end - n]
    way = 1 if drawn_way(arc) == "cw" else -1
    heights = [row * height for height in heights[::way]]
    heights[0] += way * 1.5
    heights[-1] -= way * (0.5 + (tip(arc, lane) or 1))
    pieces = zip(heights[::2], heights[1::2], strict=True)
    return "".join(f"M{x} {start:.1f}V{stop:.1f}" for start, stop in pieces)
