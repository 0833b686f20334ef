"""The pools of routes and hops, and the best plan, which shares them with the current one."""

from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.state import NONE, State


@compiled
def store(s: State, draft: int, demand: int) -> None:
    """Make a draft a route, or add its units to the route that has the same hops."""
    units, first = s.drafts[draft], draft + 2
    end = first + s.drafts[draft + 1]
    route = s.pairs[demand].route
    while route != NONE:
        hop, k = s.routes[route].hop, first
        while k < end and hop != NONE and s.hops[hop].pair == s.drafts[k]:
            hop, k = s.hops[hop].onward, k + 1
        if k == end and hop == NONE:
            break
        route = s.routes[route].next
    if route == NONE:
        route = _new_route(s, demand, first, end)
    s.routes[route].units += units
    settle(s, route)


@compiled
def _new_route(s: State, demand: int, first: int, end: int) -> int:
    route: int = s.free_route
    if route == NONE:
        route = s.routes_made = s.routes_made + 1
    else:
        s.free_route = s.routes[route].next
    onward = NONE
    for k in range(end - 1, first - 1, -1):
        hop = s.free_hop
        if hop == NONE:
            hop = s.hops_made = s.hops_made + 1
        else:
            s.free_hop = s.hops[hop].onward
        new, pair = s.hops[hop], s.pairs[s.drafts[k]]
        new.pair, new.route, new.onward = s.drafts[k], route, onward
        if pair.hop == NONE:
            pair.hop = new.previous = hop
        new.next, new.previous = pair.hop, s.hops[pair.hop].previous
        s.hops[new.previous].next = s.hops[new.next].previous = onward = hop
    made = s.routes[route]
    made.pair, made.hop, made.next = demand, onward, s.pairs[demand].route
    made.demand, s.pairs[demand].route = demand, route
    s.routes_used += 1
    s.hops_used += end - first
    return route


@compiled
def settle(s: State, route: int) -> None:
    """Note that a route's units have changed, and take it out of the plan if it has none."""
    it = s.routes[route]
    if not it.changed:
        it.changed = True
        s.changed_routes[s.changed_route_count] = route
        s.changed_route_count += 1
    if it.units > 0 or it.pair == NONE:
        return
    demand = s.pairs[it.pair]
    if demand.route == route:
        demand.route = it.next
    else:
        before = s.routes[demand.route]
        while before.next != route:
            before = s.routes[before.next]
        before.next = it.next
    it.pair = NONE
    hop = it.hop
    while hop != NONE:
        old = s.hops[hop]
        s.hops[old.previous].next, s.hops[old.next].previous = old.next, old.previous
        s.pairs[old.pair].hop = NONE if old.next == hop else old.next
        hop = old.onward
    if it.best_units == 0:
        _free(s, route)


@compiled
def _free(s: State, route: int) -> None:
    hop = s.routes[route].hop
    while hop != NONE:
        onward = s.hops[hop].onward
        s.hops[hop].onward, s.free_hop = s.free_hop, hop
        s.hops_used -= 1
        hop = onward
    s.routes[route].next, s.free_route = s.free_route, route
    s.routes_used -= 1


@compiled
def keep_if_best(s: State) -> None:
    """Record a plan that fits, by cost, then switching, then peak load. Only changes are copied."""
    cost = s.lightpath_price * s.lightpaths + s.switching_price * s.switched
    tied = cost >= s.best_cost * (1 - 1e-14)
    if s.overloads or s.excess or cost > s.best_cost * (1 + 1e-14):
        return
    if tied and s.switched > s.best_switched:
        return
    peak = 0
    for span in range(s.n):
        peak = max(peak, s.fibres[0, span].load, s.fibres[1, span].load)
    if tied and s.switched == s.best_switched and peak >= s.best_peak:
        return
    s.best_cost, s.best_switched, s.best_peak = cost, s.switched, peak
    s.improved = True
    while s.changed_pair_count:
        s.changed_pair_count -= 1
        pair = s.changed_pairs[s.changed_pair_count]
        s.best_count[pair, 0], s.best_count[pair, 1] = s.count[pair, 0], s.count[pair, 1]
        s.pairs[pair].changed = False
    while s.changed_route_count:
        s.changed_route_count -= 1
        route = s.changed_routes[s.changed_route_count]
        it = s.routes[route]
        if it.best_units > 0 and it.units == 0:
            _free(s, route)
        it.best_units, it.changed = it.units, False
