"""Moves plans into the compiled state and out of it."""

from itertools import pairwise

import numpy as np

from ringgroom.problem.flows import Flow, direct_flows
from ringgroom.problem.ring import fibre_loads
from ringgroom.search.annealing.kernel import store_routes
from ringgroom.search.annealing.state import HOPS, NODES, NONE, ROUTES, State
from ringgroom.search.annealing.task import Grooming, Task, carried


def install(states: State, task: Task, start: Grooming) -> bool:
    """Replace the current plan, and the compiled copy of the best. False if it is too large."""
    n, demands, counts = task.n, task.demands, start.counts
    held = counts.sum(axis=0) * task.capacity
    rest = np.maximum(demands - held, 0)
    routes = _routes_of(rest.tolist(), start.flows)
    if len(routes) >= ROUTES or sum(len(stops) - 1 for stops, *_ in routes) >= HOPS:
        return False
    loads = demands - rest + carried(n, routes)
    spare = held - loads

    s = states[0]
    s["routes"][: s["routes_made"] + 1] = 0
    for counter in (
        *("free_route", "routes_made", "routes_used", "free_hop", "hops_made", "hops_used"),
        *("changed_pair_count", "changed_route_count", "round_end"),
    ):
        s[counter] = 0
    pairs = s["pairs"][: n * n]
    pairs[:] = 0
    pairs["source"], pairs["target"] = np.divmod(np.arange(n * n), n)
    pairs["demand"], pairs["rest"], pairs["spare"] = demands.ravel(), rest.ravel(), spare.ravel()
    pairs["weight"] = 1
    for name, table in zip(
        ("least", "most", "count", "best_count"), (*task.bounds(), counts, counts), strict=True
    ):
        s[name][: n * n] = table.reshape(2, -1).T
    for name, members in (("lit", held > 0), ("offered", held > demands), ("roomy", spare > 0)):
        sets = np.zeros((2, NODES, NODES), bool)
        sets[:, :n, :n] = members, members.T
        s[name] = np.packbits(sets, axis=2, bitorder="little").view("<u8")

    overloaded = np.flatnonzero(spare < 0)
    slots = 1 + np.arange(len(overloaded))
    s["overloads"], s["overloaded"][slots], pairs["slot"][overloaded] = (
        len(slots),
        overloaded,
        slots,
    )
    s["fibres"]["load"][:, :n] = fibre_loads(*counts)
    s["lightpaths"] = counts.sum()
    s["switched"] = s["switched_before"] = loads.sum() - demands.sum()
    set_limit(s, s["limit"])

    drafts: list[int] = []
    for stops, units, *_ in routes:
        drafts += units, len(stops) - 1, *(i * n + j for i, j in pairwise(stops))
    store_routes(states, np.array(drafts, np.int64))
    return True


def set_limit(s: State, limit: int) -> None:
    s["limit"] = limit
    s["excess"] = np.maximum(s["fibres"]["load"] - limit, 0).sum()


def _routes_of(rest: list[list[int]], flows: list[Flow]) -> list[Flow]:
    """Routes for just the rest of each demand. What has none overloads the demand's own pair."""
    routes = []
    for stops, units, *_ in flows:
        if len(stops) > 2 and (taken := min(units, rest[stops[0]][stops[-1]])):
            rest[stops[0]][stops[-1]] -= taken
            routes.append(Flow(_without_loops(stops), taken))
    return routes + direct_flows(np.array(rest))


def _without_loops(stops: tuple[int, ...]) -> tuple[int, ...]:
    if len(set(stops)) == len(stops):
        return stops
    last = {stop: k for k, stop in enumerate(stops)}
    kept = [stops[0]]
    while kept[-1] != stops[-1]:
        kept.append(stops[last[kept[-1]] + 1])
    return tuple(kept)


def read_best(s: State, task: Task) -> Grooming:
    n, direct = task.n, task.demands.copy()
    routes, hops = s["routes"][: s["routes_made"] + 1], s["hops"][: s["hops_made"] + 1]
    kept = routes[routes["best_units"] > 0]
    pair, onward = hops["pair"].tolist(), hops["onward"].tolist()
    flows = []
    for hop, units in zip(kept["hop"].tolist(), kept["best_units"].tolist(), strict=True):
        stops = [pair[hop] // n]
        while hop != NONE:
            stops.append(pair[hop] % n)
            hop = onward[hop]
        direct[stops[0], stops[-1]] -= units
        flows.append(Flow(tuple(stops), units))
    counts = s["best_count"][: n * n].T.reshape(2, n, n).astype(np.int64)
    return Grooming(counts, direct_flows(direct) + flows)
