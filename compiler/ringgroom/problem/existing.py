"""Checks that what an instance keeps of an earlier plan could really be lit and carried."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import count
from typing import Any

from ringgroom._base.errors import InputError
from ringgroom._base.limits import MAX_WAVELENGTHS
from ringgroom._base.schema import from_json, to_json
from ringgroom._base.wording import excerpt, named
from ringgroom.problem.entries import Existing, ExistingLightpath, Lightpath, Route
from ringgroom.problem.fields import InstanceFields
from ringgroom.problem.ring import Direction, opposite, spans

_REROUTE = "--reroute keeps only the lightpaths"


def checked_existing(value: Any, ring: InstanceFields) -> Existing | None:
    """From a plan, or its JSON. On a duplex ring, any missing twins and mirrors are added."""
    existing = _parsed(value)
    _refuse(_faults_of_entries(existing, ring))
    if ring.duplex:
        existing = _with_twins(existing)
    _refuse(_clashes(existing, ring))
    _refuse(_faults_of_traffic(existing, ring))
    return existing if existing.lightpaths else None


def keeping_routes(value: Any, *, unprotected: bool) -> Existing:
    """Its lightpaths, with no routes, or only the unprotected ones."""
    existing = _parsed(value)
    return replace(
        existing, routes=tuple(r for r in existing.routes if unprotected and not r.protected)
    )


def _refuse(faults: Iterator[str]) -> None:
    for fault in faults:
        raise InputError(f"existing: {fault}")


def _parsed(value: Any) -> Existing:
    if hasattr(value, "routes"):
        value = {"lightpaths": to_json(value.lightpaths), "routes": to_json(value.routes)}
    existing: Existing = from_json(Existing, value, "existing")
    for kind, entries in (
        (Existing, [value]),
        (Lightpath, value["lightpaths"]),
        (Route, value.get("routes", ())),
    ):
        known = {each.name for each in fields(kind)}
        _refuse(f"unknown key {excerpt(key)}" for entry in entries for key in entry.keys() - known)
    return existing


def _faults_of_entries(existing: Existing, ring: InstanceFields) -> Iterator[str]:
    by_id: dict[int, ExistingLightpath] = {}
    most = ring.wavelengths or MAX_WAVELENGTHS
    for path in existing.lightpaths:
        if by_id.setdefault(path.id, path) is not path:
            yield f"two lightpaths have the id {path.id}"
        for site in {path.source, path.target}.difference(ring.nodes):
            yield f"lightpath {path.id} ends at {excerpt(site)}, which is not on the ring"
        if path.source == path.target:
            yield f"lightpath {path.id} starts and ends at {named(path.source)}"
        if not 1 <= path.wavelength <= most:
            yield f"lightpath {path.id} is on wavelength {path.wavelength}, outside 1 to {most:,}"
    for number, route in enumerate(existing.routes, 1):
        for missing in set(route.lightpaths) - by_id.keys():
            yield f"route {number} rides lightpath {missing}, which is not listed"
        paths = [by_id[id_] for id_ in route.lightpaths]
        starts, ends = [path.source for path in paths], [path.target for path in paths]
        if [*starts, route.target] != [route.source, *ends] or route.source == route.target:
            yield f"the lightpaths of route {number} do not lead from its source to its target"
        if route.units < 1:
            yield f"route {number} carries {route.units} units"
        for site in starts[1:] if ring.hubs is not None else ():
            if site not in (ring.hubs or ()):
                yield f"route {number} is switched at {named(site)}, which is no hub; {_REROUTE}"
        if route.protected and (
            len({path.direction for path in paths}) > 1
            or sum(len(_spans(path, ring)) for path in paths) >= len(ring.nodes)
        ):
            yield f"route {number} is protected, but does not keep to one arc; {_REROUTE}"


def _spans(path: ExistingLightpath, ring: InstanceFields) -> list[int]:
    source, target = map(ring.nodes.index, (path.source, path.target))
    return spans(len(ring.nodes), source, target, path.direction)


def _with_twins(existing: Existing) -> Existing:
    ids = {replace(path, id=0): path.id for path in existing.lightpaths}
    unused, added = count(max(ids.values(), default=0) + 1), []
    twin_of: dict[int, int] = {}
    for path in existing.lightpaths:
        back = ExistingLightpath(
            0, path.target, path.source, opposite(path.direction), path.wavelength
        )
        if back not in ids:
            added.append(replace(back, id=ids.setdefault(back, next(unused))))
        twin_of |= {path.id: ids[back], ids[back]: path.id}
    units: Counter[Route] = Counter()
    for route in existing.routes:
        units[replace(route, units=0)] += route.units
    mirrors = []
    for route, amount in units.items():
        ridden = tuple(twin_of[id_] for id_ in reversed(route.lightpaths))
        mirror = Route(route.target, route.source, 0, ridden, route.protected)
        if amount > units[mirror]:
            mirrors.append(replace(mirror, units=amount - units[mirror]))
    return Existing((*existing.lightpaths, *added), (*existing.routes, *mirrors))


def _clashes(existing: Existing, ring: InstanceFields) -> Iterator[str]:
    holders: dict[tuple[str, int, int], int] = {}
    for path in existing.lightpaths:
        for span in _spans(path, ring):
            other = holders.setdefault((path.direction, path.wavelength, span), path.id)
            if other != path.id:
                yield (
                    f"lightpaths {other} and {path.id} both use wavelength {path.wavelength} on "
                    f"the span from {named(ring.nodes[span])}" + _counting_twins(ring)
                )


def _faults_of_traffic(existing: Existing, ring: InstanceFields) -> Iterator[str]:
    direction = {path.id: path.direction for path in existing.lightpaths}
    loads: Counter[int] = Counter()
    kept: Counter[tuple[str, str, Direction | None]] = Counter()
    for route in existing.routes:
        way = direction[route.lightpaths[0]] if route.protected else None
        kept[route.source, route.target, way] += route.units
        for id_ in route.lightpaths:
            loads[id_] += route.units
    for id_, units in loads.items():
        if units > ring.capacity:
            yield (
                f"lightpath {id_} carries {units} units{_counting_twins(ring)}, and holds "
                f"{ring.capacity}; {_REROUTE}"
            )
    for (source, target, way), units in kept.items():
        amounts = ring.protected if way else ring.demands
        pair = ring.nodes.index(source), ring.nodes.index(target)
        if units > (wanted := 0 if amounts is None else amounts[pair]):
            other = ring.demands if way else ring.protected
            has_moved = other is not None and wanted + other[pair] >= units
            why = "Demands are totals, and not additions. If it has shrunk"
            yield (
                f"the {'protected' if way else 'unprotected'} demand from {named(source)} to "
                f"{named(target)} is {wanted:,}, but its kept routes carry {units:,}. "
                f"{'If its protection is to change' if has_moved else why}, {_REROUTE}"
            )


def _counting_twins(ring: InstanceFields) -> str:
    return ", once each has its twin" if ring.duplex else ""
