"""What the ring and the grids are both made of."""

from typing import NamedTuple

from ringgroom.problem.entries import Lightpath
from ringgroom.reports.typography import isolated, printable, shortened, width

TIP = 1.1  # an arrowhead's length in lane widths, as the page's markers draw it
_LABEL_COLUMNS = 18


class Stroke(NamedTuple):
    """A lightpath as an SVG path in its direction of travel, as thick as it is full."""

    id: int
    direction: str
    path: str
    thickness: str


class NodeLabels(NamedTuple):
    """The nodes' names, cut to fit a picture, and about how many ems each takes."""

    texts: list[str]
    ems: list[float]


def stroke(lightpath: Lightpath, path: str, lane: float, capacity: int) -> Stroke:
    thickness = lane * max(lightpath.load / capacity, 0.06)
    return Stroke(lightpath.id, lightpath.direction, path, f"{thickness:.2f}")


def node_labels(nodes: tuple[str, ...]) -> NodeLabels:
    texts = [shortened(printable(name), _LABEL_COLUMNS) for name in nodes]
    if len(set(texts)) < len(texts):  # cutting made two alike, so their places tell them apart
        texts = [f"{place}. {text}" for place, text in enumerate(texts, 1)]
    return NodeLabels(
        [isolated(text) for text in texts], [0.62 * width(text) + 1 for text in texts]
    )
