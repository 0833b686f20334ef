"""What a plan asks of each node and each fibre."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ringgroom.problem.entries import Lightpath, Route
from ringgroom.problem.plan import Plan
from ringgroom.problem.ring import Ints, clockwise_ends, fibre_loads


class NodeUse(NamedTuple):
    """Lightpaths that start and end here, and units of traffic by what the node does to them."""

    name: str
    transmitters: int
    receivers: int
    added: int
    dropped: int
    switched: int
    bypassing: int


class SpanUse(NamedTuple):
    """The two fibres between `start` and the next node clockwise."""

    start: str
    end: str
    cw_wavelengths: int
    cw_units: int
    ccw_wavelengths: int
    ccw_units: int


class Arc(NamedTuple):
    """A lightpath, and the `length` spans that it crosses, from `first` clockwise."""

    path: Lightpath
    first: int
    length: int


def arcs(plan: Plan) -> Iterator[Arc]:
    node = _numbers(plan)
    for path in plan.lightpaths:
        start, end = clockwise_ends(node[path.source], node[path.target], path.direction)
        yield Arc(path, start, (end - start) % len(node))


def routes_with_stops(plan: Plan) -> Iterator[tuple[Route, list[str]]]:
    """Each route, and the nodes at which it is switched."""
    starts = {path.id: path.source for path in plan.lightpaths}
    return ((route, [starts[id_] for id_ in route.lightpaths[1:]]) for route in plan.routes)


def route_rows(plan: Plan, names: Mapping[str, str]) -> Iterator[tuple[str, str, int, str, str]]:
    """Each route's ends, units, lightpaths and stops, with the nodes written as in `names`."""
    then = " > "  # a spreadsheet could read "3 12" or "3-12" as a number or a date
    for route, stops in routes_with_stops(plan):
        ridden, switched_at = (
            then.join(map(str, route.lightpaths)),
            then.join(names[s] for s in stops),
        )
        yield names[route.source], names[route.target], route.units, ridden, switched_at


def node_use(plan: Plan) -> list[NodeUse]:
    counts, loads = _by_pair(plan)
    demands = plan.instance.demands
    received = loads.sum(axis=(0, 1))
    cw, ccw = fibre_loads(*loads)
    arriving = np.roll(cw, 1) + ccw
    columns = (
        counts.sum(axis=(0, 2)),
        counts.sum(axis=(0, 1)),
        demands.sum(axis=1),
        demands.sum(axis=0),
        received - demands.sum(axis=0),
        arriving - received,
    )
    rows = np.transpose(columns).tolist()
    return [NodeUse(name, *row) for name, row in zip(plan.instance.nodes, rows, strict=True)]


def span_use(plan: Plan) -> list[SpanUse]:
    lit, units = (fibre_loads(*amounts) for amounts in _by_pair(plan))
    rows = np.transpose([lit[0], units[0], lit[1], units[1]]).tolist()
    nodes = plan.instance.nodes
    return [SpanUse(nodes[k], nodes[(k + 1) % len(nodes)], *row) for k, row in enumerate(rows)]


def busiest_fibre(spans: list[SpanUse]) -> int:
    return max(max(span.cw_wavelengths, span.ccw_wavelengths) for span in spans)


def _numbers(plan: Plan) -> dict[str, int]:
    return {name: number for number, name in enumerate(plan.instance.nodes)}


def _by_pair(plan: Plan) -> tuple[Ints, Ints]:
    """[direction, source, target]: how many lightpaths there are, and what they carry."""
    node = _numbers(plan)
    counts, loads = np.zeros((2, 2, len(node), len(node)), dtype=np.int64)
    for path in plan.lightpaths:
        place = int(path.direction == "ccw"), node[path.source], node[path.target]
        counts[place] += 1
        loads[place] += path.load
    return counts, loads
