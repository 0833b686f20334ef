"""The ring: a circle for each wavelength, clockwise outside the nodes and the reverse inside."""

from collections.abc import Sequence
from math import cos, sin, tau
from typing import NamedTuple

from ringgroom.problem.plan import Plan
from ringgroom.reports.listing import Arc
from ringgroom.reports.page.drawing import Stroke, drawn_way, node_labels, stroke, tip

_RIM = 300  # the radius of the outermost wavelength
_BAND = 102  # the most room for one direction's wavelengths
_LONE_BAND = 170  # and where only one direction is drawn
_CLEARANCE = 11  # between the nodes and the first wavelength
_WIDEST_PITCH = 14
_FONT = 15
_MOST_LEVEL_LABELS = 32  # more would collide, so they point away from the centre


class Node(NamedTuple):
    """A node's angle in degrees from the top, and the place and alignment of its label."""

    angle: str
    label: str
    transform: str
    anchor: str
    is_hub: bool


class RingPicture(NamedTuple):
    view_box: str
    radius: float
    hole: float
    rim: float
    lane: float
    font: float
    nodes: list[Node]
    strokes: list[Stroke]
    bottleneck: list[str]


def ring_picture(plan: Plan, arcs: Sequence[Arc]) -> RingPicture:
    instance, n = plan.instance, plan.instance.n
    tracks = {w: track for track, w in enumerate(sorted({arc.path.wavelength for arc in arcs}))}
    lone = instance.duplex or instance.one_way
    pitch = min(_WIDEST_PITCH, (_LONE_BAND if lone else _BAND) / max(len(tracks), 1))
    lane = round(0.68 * pitch, 3)
    depth = _CLEARANCE + pitch * len(tracks)
    radius = _RIM - depth

    strokes = []
    for arc in arcs:
        way = 1 if drawn_way(arc) == "cw" else -1
        r = radius + way * (_CLEARANCE + pitch * (tracks[arc.path.wavelength] + 0.5))
        start, end = (arc.first, arc.first + arc.length)[::way]
        # Gaps show where lightpaths end, but never take most of a span.
        gap = way * min(2.5 / r, 0.15 * tau / n)
        head = way * min(tip(arc, lane) / r, 0.5 * tau / n)
        curve = _curve(r, tau * start / n + gap, tau * end / n - gap - head)
        strokes.append(stroke(arc, curve, lane, instance.capacity))

    cut = plan.shortage.cut if plan.shortage else None
    severed = [instance.nodes.index(start) for start, _ in cut.spans] if cut else []
    labels, hubs = node_labels(instance.nodes), instance.hubs or ()
    font = min(_FONT, round(0.8 * tau * _RIM / n, 1))
    if n <= _MOST_LEVEL_LABELS:
        reaches = [_RIM * abs(sin(tau * k / n)) + font * ems for k, ems in enumerate(labels.ems)]
        half_width, half_height = round(max(_RIM, *reaches)) + 16, _RIM + 42
    else:
        half_width = half_height = round(_RIM + font * max(labels.ems)) + 16
    return RingPicture(
        f"{-half_width} {-half_height} {2 * half_width} {2 * half_height}",
        round(radius, 1),
        round(radius - (_CLEARANCE if lone else depth) - 4, 1),
        _RIM + 6,
        lane,
        font,
        [_node(k, n, text, instance.nodes[k] in hubs) for k, text in enumerate(labels.texts)],
        strokes,
        [_curve(radius, tau * span / n, tau * (span + 1) / n) for span in severed],
    )


def _point(radius: float, angle: float) -> str:
    return f"{radius * sin(angle):.2f} {-radius * cos(angle):.2f}"


def _curve(radius: float, start: float, end: float) -> str:
    """An arc, in two halves: rounding moves the centre of one that is nearly a whole circle."""
    turn = f"A{radius:.2f} {radius:.2f} 0 0 {int(end > start)} "
    middle = (start + end) / 2
    return f"M{_point(radius, start)}{turn}{_point(radius, middle)}{turn}{_point(radius, end)}"


def _node(k: int, n: int, label: str, is_hub: bool) -> Node:
    angle, degrees = tau * k / n, 360 * k / n
    anchor = "start" if 2 * k < n else "end"
    if n > _MOST_LEVEL_LABELS:
        turn = degrees - 90 if anchor == "start" else degrees + 90
        transform = f"translate({_point(_RIM + 12, angle)}) rotate({turn:.1f})"
    else:
        lift = 16 * cos(angle) ** 64  # labels crowd at the top and the bottom
        transform = f"translate({_point(_RIM + 14 + lift, angle)})"
        anchor = "middle" if 2 * k % n == 0 else anchor
    return Node(f"{degrees:.2f}", label, transform, anchor, is_hub)
