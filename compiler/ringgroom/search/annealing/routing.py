"""Finds routes for the units that a move displaces, and for those that a new lightpath serves."""

import numpy as np

from ringgroom.search.annealing.bits import ONE, below, lowest
from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.edits import carry, give_way, lift, wait
from ringgroom.search.annealing.pair_numbers import arc, is_hub, pair_at, pair_of, room
from ringgroom.search.annealing.state import (
    ANY_WAY,
    DRAFTS,
    IN,
    LIFTS,
    NEVER,
    NODES,
    NONE,
    OUT,
    WORDS,
    State,
)

PIECES = 12  # the most routes that one waiting share is split over


@compiled
def _fare(s: State, pair: int) -> float:
    """The energy of one more unit on a pair."""
    it = s.pairs[pair]
    return NEVER if pair == s.avoided else it.fare + it.fine * (room(s, it) <= 0)


@compiled
def _cheapest_path(s: State, layer: int, source: int, target: int, best: float) -> int:
    """Draft the cheapest path under `best`, and give its number of hops; 0 if there is none.

    This is Bellman-Ford by depth, but the last two hops come from one intersection of sets. So
    the usual route, of two hops, takes no search at all.
    """
    n, base = s.n, s.base_fare
    salt, noise = 2 * below(s, 1 << 20) + 1, base * 1e-7
    last = via = -1
    for word in range(WORDS):
        s.frontier[0, word] = s.frontier[1, word] = 0
    s.frontier[0, source >> 6] = ONE << np.uint64(source & 63)
    s.distance[source] = 0.0
    for depth in range(n):
        now = depth & 1
        for word in range(s.words):
            nodes = s.frontier[now, word]
            while nodes:
                node = 64 * word + lowest(nodes)
                nodes &= nodes - ONE
                margin = (
                    best - s.distance[node] - s.pairs[pair_of(s, layer, node, target)].fare - base
                )
                s.work += 2
                if margin <= 0:
                    continue
                sets = s.offered if margin > s.base_fine else s.roomy
                for other in range(s.words):
                    stops = sets[layer, OUT, node, other] & sets[layer, IN, target, other]
                    stops &= s.hubs[other] & arc(s, layer, OUT, node, target, other)
                    while stops:
                        stop = 64 * other + lowest(stops)
                        stops &= stops - ONE
                        cost = _fare(s, pair_of(s, layer, node, stop))
                        cost += _fare(s, pair_of(s, layer, stop, target))
                        cost += s.distance[node] - noise * (1 + ((stop + n) * salt >> 10 & 1023))
                        s.work += 1
                        if cost < best and stop != source:
                            best, last, via = cost, node, stop
        if depth == 0:
            if best <= s.pairs[pair_of(s, layer, source, target)].fare + 2 * base:
                break
            for node in range(n):
                s.distance[node] = NEVER
            s.distance[source] = s.distance[target] = 0.0
            s.work += 2 + (n >> 4)
        if not _widen(s, layer, now, target, best):
            break
    if via < 0:
        return 0

    hops, node = 2, last
    while node != source:
        hops, node = hops + 1, s.parent[node]
    end = s.draft_end + 2 + hops
    s.drafts[end - 1] = pair_of(s, layer, via, target)
    s.drafts[end - 2] = pair_of(s, layer, last, via)
    for k in range(end - 3, s.draft_end + 1, -1):
        s.drafts[k], last = pair_of(s, layer, s.parent[last], last), s.parent[last]
    return hops


@compiled
def _widen(s: State, layer: int, now: int, target: int, best: float) -> bool:
    """Go one hop on from the frontier, wherever that could still beat the best path."""
    widened = False
    for word in range(s.words):
        nodes = s.frontier[now, word]
        s.frontier[now, word] = 0
        while nodes:
            node = 64 * word + lowest(nodes)
            nodes &= nodes - ONE
            least = s.pairs[pair_of(s, layer, node, target)].fare
            margin = best - s.distance[node] - least - 2 * s.base_fare
            if margin <= 0:
                continue
            sets = s.offered if margin > s.base_fine else s.roomy
            for other in range(s.words):
                stops = sets[layer, OUT, node, other]
                stops &= s.hubs[other] & arc(s, layer, OUT, node, target, other)
                while stops:
                    bit = lowest(stops)
                    stop = 64 * other + bit
                    stops &= stops - ONE
                    distance = s.distance[node] + _fare(s, pair_of(s, layer, node, stop))
                    s.work += 1
                    if distance < s.distance[stop]:
                        s.distance[stop], s.parent[stop] = distance, node
                        s.frontier[1 - now, other] |= ONE << np.uint64(bit)
                        widened = True
    return widened


@compiled
def lay(s: State, demand: int, hops: int, units: int) -> None:
    """Put units on the path that has just been drafted."""
    start = s.draft_end
    s.drafts[start], s.drafts[start + 1], s.drafted_for[start] = units, hops, demand
    s.draft_end += 2 + hops
    for k in range(start + 2, s.draft_end):
        carry(s, s.drafts[k], units)


@compiled
def route_waiting(s: State) -> None:
    """Route the waiting units in random order, and give up once the move cannot be accepted."""
    while s.waiting_count and s.slack >= 0:
        entry = s.waiting[below(s, s.waiting_count)]
        pair, demand, left = entry.of, s.pairs[entry.of], entry.units
        s.waiting_count -= 1
        entry.of, entry.units = s.waiting[s.waiting_count].of, s.waiting[s.waiting_count].units
        source, target = demand.source, demand.target
        paid, pieces = demand.fare + s.base_fare, 0
        if s.mixed and pair != s.avoided:  # what gave way goes back if it can
            back = min(left, demand.spare, demand.rest - max(demand.demand - demand.held, 0))
            if back > 0:
                give_way(s, pair, -back)
                s.slack += paid * back
                left -= back
        while left:
            hops = _cheapest_path(s, demand.layer, source, target, paid + s.slack / left)
            s.work += 6
            if hops == 0 or s.draft_end + 3 * NODES > DRAFTS:
                s.slack = -NEVER
                return
            units, pieces = left, pieces + 1
            for k in range(s.draft_end + 2, s.draft_end + 2 + hops):
                spare = room(s, s.pairs[s.drafts[k]])
                if spare > 0 and pieces < PIECES:
                    units = min(units, spare)
            lay(s, pair, hops, units)
            s.slack += paid * units
            left -= units


@compiled
def evict(s: State, pair: int, units: int) -> None:
    """Queue up to so many of the units that are switched onto a pair."""
    first = hop = s.pairs[pair].hop
    while hop != NONE and units > 0 and s.lifted_count < LIFTS:
        route = s.hops[hop].route
        taken = min(units, s.routes[route].units)
        if taken:
            lift(s, route, taken)
            wait(s, s.routes[route].pair, taken)
            units -= taken
        hop = s.pairs[pair].hop = s.hops[hop].next  # the next eviction starts further on
        if hop == first:
            break


@compiled
def attract(s: State, pair: int) -> None:
    """Move onto a new lightpath, and one hop before or after it, the routes that lose nothing."""
    new = s.pairs[pair]
    layer, first = new.layer, below(s, 2)
    for turn in range(2 * s.words):
        side, word = (first + turn) & 1, turn >> 1
        near, far = (new.source, new.target) if side == OUT else (new.target, new.source)
        if not is_hub(s, far):
            continue
        nodes = s.offered[layer, side, far, word] & arc(s, layer, side, far, near, word)
        while nodes and room(s, new) > 0:
            node = 64 * word + lowest(nodes)
            nodes &= nodes - ONE
            demand, other = pair_at(s, layer, side, near, node), pair_at(s, layer, side, far, node)
            place = int(s.pairs[demand].source != near)  # of the new lightpath, along the route
            route = s.pairs[demand].route
            s.work += 1
            while route != NONE and room(s, new) > 0 and s.lifted_count < LIFTS:
                units = _attracted(s, route, new, other)
                if units:
                    lift(s, route, units)
                    s.drafts[s.draft_end + 2 + place] = pair
                    s.drafts[s.draft_end + 3 - place] = other
                    lay(s, demand, 2, units)
                route = s.routes[route].next


@compiled
def shorten(s: State, pair: int) -> None:
    """Queue routes that stop at both ends of a new lightpath, as many as it has room for."""
    new = s.pairs[pair]
    left = room(s, new)
    for word in range(s.words):
        nodes = s.lit[new.layer, OUT, new.source, word]
        while nodes and left > 0:
            node = 64 * word + lowest(nodes)
            nodes &= nodes - ONE
            first = hop = s.pairs[pair_of(s, new.layer, new.source, node)].hop
            s.work += 1
            while hop != NONE and left > 0 and node != new.target and s.lifted_count < LIFTS:
                route = s.hops[hop].route
                units = min(left, s.routes[route].units)
                if units and _reaches(s, hop, new):
                    lift(s, route, units)
                    wait(s, s.routes[route].pair, units)
                    left -= units
                hop = NONE if s.hops[hop].next == first else s.hops[hop].next


@compiled
def _reaches(s: State, hop: int, new: State) -> bool:
    """Whether the route of a hop goes on to a pair's target, or between twins came from there."""
    both_ways = s.duplex and new.layer == ANY_WAY
    if both_ways:
        hop = s.routes[s.hops[hop].route].hop
    while hop != NONE:
        it = s.pairs[s.hops[hop].pair]
        s.work += 1
        if it.target == new.target or (both_ways and it.source == new.target):
            return True
        hop = s.hops[hop].onward
    return False


@compiled
def _attracted(s: State, route: int, new: State, other: int) -> int:
    """How many units of a route would lose nothing on these two pairs."""
    units: int = min(s.routes[route].units, room(s, new))
    gain = -new.fare - _fare(s, other)
    hop = s.routes[route].hop
    while hop != NONE:
        old = s.pairs[s.hops[hop].pair]
        spare = room(s, old)
        gain += old.fare + old.fine * (spare < 0)
        if s.hops[hop].pair == other:
            gain += old.fine * (spare == 0)
        elif spare < 0:
            units = min(units, -spare)
        s.work += 2
        hop = s.hops[hop].onward
    if gain <= -0.01 * s.base_fare:
        return 0
    spare = room(s, s.pairs[other])
    return min(units, spare) if spare > 0 else units
