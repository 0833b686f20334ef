"""Finds routes for the units that a move displaces, and for those that a new lightpath serves."""

import numpy as np

from ringgroom.search.annealing.bits import ONE, below, lowest
from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.edits import carry, lift, wait
from ringgroom.search.annealing.state import (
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
    return NEVER if pair == s.avoided else it.fare + it.fine * (it.spare <= 0)


@compiled
def _cheapest_path(s: State, source: int, target: int, best: float) -> int:
    """Draft the cheapest path under `best`, and give its number of hops; 0 if there is none.

    This is Bellman-Ford by layers, but the last two hops come from one intersection of sets. So
    the usual route, of two hops, takes no search at all.
    """
    n, base = s.n, s.base_fare
    salt, noise = 2 * below(s, 1 << 20) + 1, base * 1e-7
    last = via = -1
    for word in range(WORDS):
        s.frontier[0, word] = s.frontier[1, word] = 0
    s.frontier[0, source >> 6] = ONE << np.uint64(source & 63)
    s.distance[source] = 0.0
    for layer in range(n):
        now = layer & 1
        for word in range(s.words):
            nodes = s.frontier[now, word]
            while nodes:
                node = 64 * word + lowest(nodes)
                nodes &= nodes - ONE
                margin = best - s.distance[node] - s.pairs[node * n + target].fare - base
                s.work += 2
                if margin <= 0:
                    continue
                sets = s.offered if margin > s.base_fine else s.roomy
                for other in range(s.words):
                    stops = sets[OUT, node, other] & sets[IN, target, other]
                    while stops:
                        stop = 64 * other + lowest(stops)
                        stops &= stops - ONE
                        cost = _fare(s, node * n + stop) + _fare(s, stop * n + target)
                        cost += s.distance[node] - noise * (1 + ((stop + n) * salt >> 10 & 1023))
                        s.work += 1
                        if cost < best:
                            best, last, via = cost, node, stop
        if layer == 0:
            if best <= s.pairs[source * n + target].fare + 2 * base:
                break
            for node in range(n):
                s.distance[node] = NEVER
            s.distance[source] = s.distance[target] = 0.0
            s.work += 2 + (n >> 4)
        if not _widen(s, now, target, best):
            break
    if via < 0:
        return 0

    hops, node = 2, last
    while node != source:
        hops, node = hops + 1, s.parent[node]
    end = s.draft_end + 2 + hops
    s.drafts[end - 1], s.drafts[end - 2] = via * n + target, last * n + via
    for k in range(end - 3, s.draft_end + 1, -1):
        s.drafts[k], last = s.parent[last] * n + last, s.parent[last]
    return hops


@compiled
def _widen(s: State, now: int, target: int, best: float) -> bool:
    """Go one hop on from the frontier, wherever that could still beat the best path."""
    n, widened = s.n, False
    for word in range(s.words):
        nodes = s.frontier[now, word]
        s.frontier[now, word] = 0
        while nodes:
            node = 64 * word + lowest(nodes)
            nodes &= nodes - ONE
            margin = best - s.distance[node] - s.pairs[node * n + target].fare - 2 * s.base_fare
            if margin <= 0:
                continue
            sets = s.offered if margin > s.base_fine else s.roomy
            for other in range(s.words):
                stops = sets[OUT, node, other]
                while stops:
                    bit = lowest(stops)
                    stop = 64 * other + bit
                    stops &= stops - ONE
                    distance = s.distance[node] + _fare(s, node * n + stop)
                    s.work += 1
                    if distance < s.distance[stop]:
                        s.distance[stop], s.parent[stop] = distance, node
                        s.frontier[1 - now, other] |= ONE << np.uint64(bit)
                        widened = True
    return widened


@compiled
def lay(s: State, hops: int, units: int) -> None:
    """Put units on the path that has just been drafted."""
    start = s.draft_end
    s.drafts[start], s.drafts[start + 1] = units, hops
    s.draft_end += 2 + hops
    for k in range(start + 2, s.draft_end):
        carry(s, s.drafts[k], units)


@compiled
def route_waiting(s: State) -> None:
    """Route the waiting units in random order, and give up once the move cannot be accepted."""
    while s.waiting_count and s.slack >= 0:
        entry = s.waiting[below(s, s.waiting_count)]
        demand, left = s.pairs[entry.of], entry.units
        s.waiting_count -= 1
        entry.of, entry.units = s.waiting[s.waiting_count].of, s.waiting[s.waiting_count].units
        source, target = demand.source, demand.target
        paid, pieces = demand.fare + s.base_fare, 0
        while left:
            hops = _cheapest_path(s, source, target, paid + s.slack / left)
            s.work += 6
            if hops == 0 or s.draft_end + 3 * NODES > DRAFTS:
                s.slack = -NEVER
                return
            units, pieces = left, pieces + 1
            for k in range(s.draft_end + 2, s.draft_end + 2 + hops):
                spare = s.pairs[s.drafts[k]].spare
                if spare > 0 and pieces < PIECES:
                    units = min(units, spare)
            lay(s, hops, units)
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
    n, new = s.n, s.pairs[pair]
    first = below(s, 2)
    for turn in range(2 * s.words):
        side, word = (first + turn) & 1, turn >> 1
        nodes = s.offered[side, new.target if side == OUT else new.source, word]
        while nodes and new.spare > 0:
            node = 64 * word + lowest(nodes)
            nodes &= nodes - ONE
            if side == OUT:
                demand, other = new.source * n + node, new.target * n + node
            else:
                demand, other = node * n + new.target, node * n + new.source
            route = s.pairs[demand].route
            s.work += 1
            while route != NONE and new.spare > 0 and s.lifted_count < LIFTS:
                units = min(s.routes[route].units, new.spare)
                gain = -new.fare - _fare(s, other)
                hop = s.routes[route].hop
                while hop != NONE:
                    old = s.pairs[s.hops[hop].pair]
                    gain += old.fare + old.fine * (old.spare < 0)
                    if s.hops[hop].pair == other:
                        gain += old.fine * (old.spare == 0)
                    elif old.spare < 0:
                        units = min(units, -old.spare)
                    s.work += 2
                    hop = s.hops[hop].onward
                if s.pairs[other].spare > 0:
                    units = min(units, s.pairs[other].spare)
                if units and gain > -0.01 * s.base_fare:
                    lift(s, route, units)
                    s.drafts[s.draft_end + 2 + side] = pair
                    s.drafts[s.draft_end + 3 - side] = other
                    lay(s, 2, units)
                route = s.routes[route].next
