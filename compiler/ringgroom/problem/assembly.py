"""Puts traffic onto individual lightpaths: the last step of every way to find a plan."""

from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from ringgroom._base.errors import VerificationError
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Lightpath, Plan, Route
from ringgroom.problem.ring import Channel, Ints


class Flow(NamedTuple):
    """Units of one demand, and the nodes at which they enter or leave a lightpath."""

    stops: tuple[int, ...]
    units: int


def direct_flows(amounts: Ints) -> list[Flow]:
    """Each pair's amount, with no stop on the way."""
    rows = enumerate(amounts.tolist())
    return [Flow((s, d), units) for s, row in rows for d, units in enumerate(row) if units]


def assemble(instance: Instance, channels: Iterable[Channel], flows: Iterable[Flow]) -> Plan:
    """Fill each pair's lightpaths in turn, shortest first, and drop those that stay empty."""
    n, capacity = instance.n, instance.capacity

    def shortest_first(channel: Channel) -> tuple[object, ...]:
        source, target, direction, wavelength = channel
        length = (target - source if direction == "cw" else source - target) % n
        return source, target, length, direction, wavelength

    ordered = sorted(channels, key=shortest_first)
    with_room: dict[tuple[int, int], deque[int]] = defaultdict(deque)
    for index, channel in enumerate(ordered):
        with_room[channel.source, channel.target].append(index)

    loads = [0] * len(ordered)
    rides: list[tuple[int, int, int, list[int]]] = []
    # Direct traffic goes first, so that it is split over as few lightpaths as can be.
    for stops, left in sorted(flows, key=lambda flow: (len(flow.stops), flow.stops)):
        queues = [with_room[hop] for hop in pairwise(stops)]
        while left:
            if not all(queues):
                raise VerificationError("capacity: the traffic does not fit on the lightpaths")
            ridden = [queue[0] for queue in queues]
            units = min(left, capacity - max([loads[index] for index in ridden]))
            rides.append((stops[0], stops[-1], units, ridden))
            left -= units
            for queue in queues:
                loads[queue[0]] += units
                if loads[queue[0]] == capacity:
                    queue.popleft()

    names = instance.nodes
    ids = {index: id_ for id_, index in enumerate((k for k, load in enumerate(loads) if load), 1)}
    lit = sorted({ordered[index].wavelength for index in ids})
    numbers = {wavelength: number for number, wavelength in enumerate(lit, 1)}
    lightpaths = tuple(
        Lightpath(
            ids[k], names[c.source], names[c.target], c.direction, numbers[c.wavelength], load
        )
        for k, (c, load) in enumerate(zip(ordered, loads, strict=True))
        if load
    )
    routes = tuple(
        Route(names[source], names[target], units, tuple(map(ids.__getitem__, ridden)))
        for source, target, units, ridden in sorted(rides, key=lambda ride: ride[:2])
    )
    switched = sum(route.units * (len(route.lightpaths) - 1) for route in routes)
    return Plan(
        instance,
        "feasible",
        objective=instance.cost(len(lightpaths), switched),
        lightpath_count=len(lightpaths),
        switched_traffic=switched,
        lightpaths=lightpaths,
        routes=routes,
    )


def disassemble(plan: Plan) -> tuple[list[Channel], list[Flow]]:
    """A plan's lightpaths and routes, by node number."""
    node = {name: number for number, name in enumerate(plan.instance.nodes)}
    channels = {
        path.id: Channel(node[path.source], node[path.target], path.direction, path.wavelength - 1)
        for path in plan.lightpaths
    }
    flows = [
        Flow((node[route.source], *(channels[id_].target for id_ in route.lightpaths)), route.units)
        for route in plan.routes
    ]
    return list(channels.values()), flows
