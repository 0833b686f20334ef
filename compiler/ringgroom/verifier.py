"""The independent check of a plan.

It is plain Python, and shares no code with the formulations, not even
the geometry, so that a fault in one cannot hide in the other.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from math import isclose

from ringgroom.errors import VerificationError
from ringgroom.plan import Lightpath, Plan

_SHOWN = 10


def violations(plan: Plan) -> list[str]:
    """Everything that is wrong with a plan, each as "kind: what and where"."""
    if plan.status in ("infeasible", "unknown"):
        return [*_emptiness(plan), *_counting(plan), *_shortage(plan)]
    if unknown := [*_references(plan)]:
        return unknown
    checks = (_clashes, _loads, _connections, _deliveries, _totals, _proof, _counting, _shortage)
    return [violation for check in checks for violation in check(plan)]


def verified(plan: Plan, place: str = "the plan") -> Plan:
    """The plan itself, if nothing is wrong with it."""
    if found := violations(plan):
        more = [f"and {len(found) - _SHOWN} more"] if len(found) > _SHOWN else []
        raise VerificationError("\n  ".join([f"{place} fails its check:", *found[:_SHOWN], *more]))
    return plan


def _references(plan: Plan) -> Iterator[str]:
    nodes = set(plan.instance.nodes)
    ids = Counter(lightpath.id for lightpath in plan.lightpaths)
    yield from (f"id: {n} lightpaths have the id {id_}" for id_, n in ids.items() if n > 1)
    for path in plan.lightpaths:
        if not {path.source, path.target} <= nodes or path.source == path.target:
            yield f"node: lightpath {path.id} does not join two nodes of the ring"
        if path.direction not in ("cw", "ccw"):
            yield f"direction: lightpath {path.id} goes neither cw nor ccw"
    for number, route in enumerate(plan.routes, 1):
        if not {route.source, route.target} <= nodes or route.source == route.target:
            yield f"node: route {number} does not join two nodes of the ring"
        for missing in (id_ for id_ in route.lightpaths if id_ not in ids):
            yield f"route: route {number} rides lightpath {missing}, which does not exist"


def _clashes(plan: Plan) -> Iterator[str]:
    """A set of fibres is a number, whose bit k is the span from node k to the next."""
    nodes, most = plan.instance.nodes, plan.instance.wavelengths
    n, place = len(nodes), {name: k for k, name in enumerate(nodes)}
    lit: dict[tuple[str, int], list[tuple[int, Lightpath]]] = {}
    for path in plan.lightpaths:
        if path.wavelength not in range(1, most + 1):
            yield f"wavelength: lightpath {path.id} uses {path.wavelength}, outside 1 to {most}"
        low, high = sorted((place[path.source], place[path.target]))
        between = (1 << high) - (1 << low)
        climbs = place[path.source] == low
        fibres = between if climbs == (path.direction == "cw") else (1 << n) - 1 - between
        others = lit.setdefault((path.direction, path.wavelength), [])
        for held, holder in others:
            if shared := held & fibres:
                k = shared.bit_length() - 1
                here, there = (nodes[k], nodes[(k + 1) % n])[:: 1 if path.direction == "cw" else -1]
                yield (
                    f"clash: lightpaths {holder.id} and {path.id} both use wavelength "
                    f"{path.wavelength} on the fibre from {here} to {there}"
                )
                break
        else:
            others.append((fibres, path))


def _loads(plan: Plan) -> Iterator[str]:
    capacity = plan.instance.capacity
    carried: Counter[int] = Counter()
    for route in plan.routes:
        for id_ in route.lightpaths:
            carried[id_] += route.units
    for path in plan.lightpaths:
        units = carried[path.id]
        if units > capacity:
            yield f"capacity: lightpath {path.id} carries {units} units, and holds {capacity}"
        if units != path.load:
            yield f"load: lightpath {path.id} states {path.load} units, and carries {units}"


def _connections(plan: Plan) -> Iterator[str]:
    by_id = {path.id: path for path in plan.lightpaths}
    for number, route in enumerate(plan.routes, 1):
        name = f"route {number} ({route.source} to {route.target})"
        if route.units < 1 or route.units != int(route.units):
            yield f"route: {name} carries {route.units} units"
        here = route.source
        for path in map(by_id.__getitem__, route.lightpaths):
            if path.source != here:
                yield f"route: {name} is at {here}, but lightpath {path.id} starts at {path.source}"
            here = path.target
        if here != route.target:
            yield f"route: {name} ends at {here}"


def _deliveries(plan: Plan) -> Iterator[str]:
    delivered: Counter[tuple[str, str]] = Counter()
    for route in plan.routes:
        delivered[route.source, route.target] += route.units
    nodes = plan.instance.nodes
    for source, row in zip(nodes, plan.instance.demands.tolist(), strict=True):
        for target, wanted in zip(nodes, row, strict=True):
            if (units := delivered[source, target]) != wanted:
                yield f"demand: {source} to {target} asks for {wanted} units, and gets {units}"


def _totals(plan: Plan) -> Iterator[str]:
    count = len(plan.lightpaths)
    switched = sum(route.units * (len(route.lightpaths) - 1) for route in plan.routes)
    alpha = Fraction(str(plan.instance.alpha))
    objective = float(alpha * count + (1 - alpha) * switched)
    if plan.lightpath_count != count:
        yield f"count: lightpath_count is {plan.lightpath_count}, and the plan has {count}"
    if plan.switched_traffic != switched:
        yield f"count: switched_traffic is {plan.switched_traffic}, and the routes give {switched}"
    if plan.objective is None or not _same(plan.objective, objective):
        yield f"objective: stated as {plan.objective}, and equation (3) gives {objective}"


def _proof(plan: Plan) -> Iterator[str]:
    if plan.status not in ("optimal", "feasible"):
        yield f"status: {plan.status!r} is not a status"
    if plan.objective is None:
        return
    met = plan.bound is not None and _same(plan.bound, plan.objective)
    if plan.bound is not None and plan.bound > plan.objective and not met:
        yield f"bound: {plan.bound} is above the objective, {plan.objective}"
    elif plan.status == "optimal" and not met:
        yield f"status: optimal, but the bound is {plan.bound} and the objective {plan.objective}"


def _counting(plan: Plan) -> Iterator[str]:
    """A bound that is said to come from counting is counted again, in whole numbers."""
    if plan.proof is None or plan.proof.by != "counting" or plan.proof.origin != "arithmetic":
        return
    dear, whole = Fraction(str(plan.instance.alpha)).as_integer_ratio()
    least = min(dear * lit + (whole - dear) * units for lit, units in _what_could_do(plan))
    cost = dear * len(plan.lightpaths) + (whole - dear) * (plan.switched_traffic or 0)
    if (plan.bound or 0) > least / whole or (plan.status == "optimal" and cost > least):
        yield f"bound: stated as {plan.bound} by counting, and counting gives {least / whole}"


def _what_could_do(plan: Plan) -> Iterator[tuple[int, int]]:
    """Each number of lightpaths that could hold the traffic, and the units that it must switch.

    A lightpath carries units of only one demand unswitched, and at most C of them.
    """
    capacity, rows = plan.instance.capacity, plan.instance.demands.tolist()
    amounts = [units for row in rows for units in row]
    total = sum(amounts)
    at_nodes = max(
        sum(-(-sum(line) // capacity) for line in lines)
        for lines in (rows, zip(*rows, strict=True))
    )
    gains = [capacity] * sum(units // capacity for units in amounts)
    gains += sorted(filter(None, (units % capacity for units in amounts)), reverse=True)
    for lightpaths, unswitched in enumerate(accumulate(gains, initial=0)):
        if lightpaths >= at_nodes and lightpaths * capacity >= 2 * total - unswitched:
            yield lightpaths, total - unswitched


def _emptiness(plan: Plan) -> Iterator[str]:
    if plan.lightpaths or plan.routes or plan.objective is not None:
        yield f"status: {plan.status}, but there are lightpaths, routes or an objective"


def _shortage(plan: Plan) -> Iterator[str]:
    instance, shortage = plan.instance, plan.shortage
    if (shortage is not None) != (plan.status == "infeasible"):
        yield f"status: {plan.status}, but {'a' if shortage else 'no'} shortage is stated"
    if shortage is None:
        return
    if shortage.least_wavelengths <= instance.wavelengths:
        yield f"shortage: {shortage.least_wavelengths} wavelengths would do, and the ring has them"
    if shortage.least_wavelengths > (enough := _wavelengths_the_short_way(plan)):
        yield f"shortage: {shortage.least_wavelengths} is not the least W, since {enough} would do"
    if cut := shortage.cut:
        nodes, side = instance.nodes, set(cut.nodes)
        spans = zip(nodes, nodes[1:] + nodes[:1], strict=True)
        severed = {(a, b) for a, b in spans if (a in side) != (b in side)}
        traffic = sum(
            units
            for source, row in zip(nodes, instance.demands.tolist(), strict=True)
            for target, units in zip(nodes, row, strict=True)
            if source in side and target not in side
        )
        capacity = len(severed) * instance.wavelengths * instance.capacity
        stated = (set(cut.spans), cut.traffic, cut.capacity)
        if stated != (severed, traffic, capacity) or traffic <= capacity:
            yield f"shortage: the cut is not as stated; {traffic} units cross it, {capacity} can"


def _wavelengths_the_short_way(plan: Plan) -> int:
    """Enough for a plan that sends each demand the short way, and switches it at every node."""
    n = len(plan.instance.nodes)
    changes = {1: [0] * 2 * n, -1: [0] * 2 * n}  # of the load, twice round the ring
    for source, row in enumerate(plan.instance.demands.tolist()):
        for target, units in enumerate(row):
            way = 1 if 2 * ((target - source) % n) <= n else -1
            first, last = (source, target)[::way]
            changes[way][first] += units
            changes[way][first + (last - first) % n] -= units
    loads = [list(accumulate(each)) for each in changes.values()]
    fullest: int = max(load[k] + load[k + n] for load in loads for k in range(n))
    return -(-fullest // plan.instance.capacity)


def _same(stated: float, computed: float) -> bool:
    return isclose(stated, computed, rel_tol=1e-12)
