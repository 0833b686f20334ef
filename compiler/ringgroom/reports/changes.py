"""What changes from one plan to another. Lightpaths are matched by what they are, not by id."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, Literal

import numpy as np

from ringgroom.problem.entries import Lightpath
from ringgroom.problem.instance import Instance, substance
from ringgroom.problem.plan import Plan, Status
from ringgroom.problem.ring import Direction
from ringgroom.reports.listing import once, paired
from ringgroom.reports.usage import node_use

Kind = Literal["added", "removed", "retuned", "turned"]
KINDS: tuple[Kind, ...] = "added", "removed", "retuned", "turned"
# From the closest likeness to the loosest. A lightpath's ends never change.
_LIKENESSES = ("direction", "wavelength"), ("direction",), ("wavelength",), ()


@dataclass(frozen=True)
class Totals:
    """As in a plan: `lightpath_count` and `switched_traffic` count both directions."""

    status: Status
    objective: float | None
    lightpath_count: int | None
    switched_traffic: int | None


@dataclass(frozen=True)
class ValueChange:
    """Of the setting, or the transceivers at the site, called `name`."""

    name: str
    old: Any
    new: Any


@dataclass(frozen=True)
class DemandChange:
    source: str
    target: str
    protected: bool
    old: int
    new: int


@dataclass(frozen=True)
class Hop:
    """A lightpath of one of the plans, by its id there."""

    id: int
    target: str
    direction: Direction
    wavelength: int


@dataclass(frozen=True)
class LightpathChange:
    change: Kind
    source: str
    target: str
    old: Hop | None
    new: Hop | None


@dataclass(frozen=True)
class Rerouting:
    source: str
    target: str
    protected: bool
    units: int
    old: tuple[Hop, ...]
    new: tuple[Hop, ...]


@dataclass(frozen=True)
class Changes:
    """With `duplex`, which both plans must be, the lists hold one of each two directions.

    `cost_change` prices both plans as the new one is priced. It is None, and the last three lists
    are empty, unless both results hold a plan.
    """

    old: Totals
    new: Totals
    duplex: bool
    settings: tuple[ValueChange, ...]
    demands: tuple[DemandChange, ...]
    cost_change: float | None = None
    lightpaths: tuple[LightpathChange, ...] = ()
    rerouted: tuple[Rerouting, ...] = ()
    transceivers: tuple[ValueChange, ...] = ()


def changes(old: Plan, new: Plan) -> Changes:
    sites = dict.fromkeys(new.instance.nodes + old.instance.nodes)
    rank = {site: place for place, site in enumerate(sites)}
    duplex = bool(old.instance.duplex and new.instance.duplex)

    def listed(entries: Iterable[Any]) -> tuple[Any, ...]:
        shown = (each for each in entries if not duplex or rank[each.source] < rank[each.target])
        return tuple(sorted(shown, key=lambda each: (rank[each.source], rank[each.target])))

    settings = _value_changes(_settings(old.instance), _settings(new.instance))
    if old.instance.existing != new.instance.existing and "existing" not in [
        s.name for s in settings
    ]:
        same_size = _settings(new.instance)["existing"]
        settings += (ValueChange("existing", same_size, same_size),)
    demands = listed(_demand_changes(old.instance, new.instance))
    result = Changes(_totals(old), _totals(new), duplex, settings, demands)
    if old.objective is None or new.objective is None:
        return result
    successors = _successors(old, new)
    more_switched = (new.switched_traffic or 0) - (old.switched_traffic or 0)
    had, has = (
        dict.fromkeys(sites, 0) | {node.name: node.transceivers for node in node_use(plan)}
        for plan in (old, new)
    )
    return replace(
        result,
        cost_change=new.instance.cost(len(new.lightpaths) - len(old.lightpaths), more_switched),
        lightpaths=listed(_lightpath_changes(old, new, successors)),
        rerouted=listed(_reroutings(old, new, successors)),
        transceivers=_value_changes(had, has),
    )


def _totals(plan: Plan) -> Totals:
    return Totals(plan.status, plan.objective, plan.lightpath_count, plan.switched_traffic)


def _value_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> tuple[ValueChange, ...]:
    return tuple(ValueChange(name, old[name], new[name]) for name in new if old[name] != new[name])


def _settings(instance: Instance) -> dict[str, Any]:
    """The long values are summed up, since the other lists give their details."""
    values = {name: value for name, value in substance(instance).items() if name != "demands"}
    if instance.protected is not None:
        values["protected"] = True
    if kept := instance.existing:
        lightpaths, routes = (once(instance, len(each)) for each in (kept.lightpaths, kept.routes))
        values["existing"] = {"lightpaths": lightpaths, "routes": routes}
    return values


def _demand_changes(old: Instance, new: Instance) -> Iterator[DemandChange]:
    before, after = _demands(old), _demands(new)
    for demand in sorted(key for key in before | after if before[key] != after[key]):
        yield DemandChange(*demand, before[demand], after[demand])


def _demands(instance: Instance) -> Counter[tuple[str, str, bool]]:
    units: Counter[tuple[str, str, bool]] = Counter()
    for protected, matrix in (False, instance.demands), (True, instance.protected):
        if matrix is not None:
            for s, d in np.argwhere(matrix).tolist():
                units[instance.nodes[s], instance.nodes[d], protected] = int(matrix[s, d])
    return units


def _successors(old: Plan, new: Plan) -> dict[int, Lightpath]:
    """By the id of an old lightpath, the new one that it has become."""

    def order(path: Lightpath) -> tuple[int, bool]:
        """The same for two twins, so that they are matched alike."""
        return path.wavelength, (path.direction == "cw") == (path.source < path.target)

    successors: dict[int, Lightpath] = {}
    olds, news = sorted(old.lightpaths, key=order), sorted(new.lightpaths, key=order)
    for traits in _LIKENESSES:
        likeness = attrgetter("source", "target", *traits)
        free: dict[object, deque[Lightpath]] = defaultdict(deque)
        for path in news:
            free[likeness(path)].append(path)
        for path in olds:
            if alike := free.get(likeness(path)):
                successors[path.id] = alike.popleft()
        taken = {path.id for path in successors.values()}
        olds = [path for path in olds if path.id not in successors]
        news = [path for path in news if path.id not in taken]
    return successors


def _hop(path: Lightpath) -> Hop:
    return Hop(path.id, path.target, path.direction, path.wavelength)


def _lightpath_changes(
    old: Plan, new: Plan, successors: Mapping[int, Lightpath]
) -> Iterator[LightpathChange]:
    for path in old.lightpaths:
        if (now := successors.get(path.id)) is None:
            yield LightpathChange("removed", path.source, path.target, _hop(path), None)
        elif (path.direction, path.wavelength) != (now.direction, now.wavelength):
            kind: Kind = "retuned" if path.direction == now.direction else "turned"
            yield LightpathChange(kind, path.source, path.target, _hop(path), _hop(now))
    taken = {path.id for path in successors.values()}
    for path in new.lightpaths:
        if path.id not in taken:
            yield LightpathChange("added", path.source, path.target, None, _hop(path))


def _reroutings(old: Plan, new: Plan, successors: Mapping[int, Lightpath]) -> Iterator[Rerouting]:
    """Units that both plans carry, on other lightpaths. Those that follow a lightpath stay put."""
    before, after = _routes(old), _routes(new)
    was, now = ({path.id: path for path in plan.lightpaths} for plan in (old, new))
    for demand, routes in before.items():
        arrived, left = after.get(demand, Counter()), []
        for ridden, units in routes.items():
            same = tuple(successors[id_].id if id_ in successors else None for id_ in ridden)
            if stayed := min(units, arrived.get(same, 0)):
                arrived[same] -= stayed
            left.append((ridden, units - stayed))
        for one, other, units in paired(left, (+arrived).items()):
            hops = tuple(_hop(was[id_]) for id_ in one), tuple(_hop(now[id_]) for id_ in other)
            yield Rerouting(demand[0], demand[1], demand[2] is not None, units, *hops)


def _routes(plan: Plan) -> dict[tuple[str, str, Direction | None], Counter[Any]]:
    """By a demand's ends and, for a protected copy, its way: the units on each chain of ids."""
    direction = {path.id: path.direction for path in plan.lightpaths}
    routes: dict[tuple[str, str, Direction | None], Counter[Any]] = defaultdict(Counter)
    for route in plan.routes:
        way = direction[route.lightpaths[0]] if route.protected else None
        routes[route.source, route.target, way][tuple(route.lightpaths)] += route.units
    return routes
