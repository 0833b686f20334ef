"""Proposes lightpaths to open and close, and screens out most that would fail, at little cost."""

import numpy as np

from ringgroom.search.annealing.bits import ONE, below, exponential, flip, lowest, neighbour
from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.edits import along, passed_on
from ringgroom.search.annealing.pair_numbers import arc, is_hub, owner, pair_at, pair_of
from ringgroom.search.annealing.state import (
    ANY_WAY,
    CCW,
    CW,
    IN,
    MERGE,
    NEVER,
    NONE,
    OPEN,
    OUT,
    SHIFT,
    SPLIT,
    SWAP,
    State,
)

WEAK_DRAWS = 5  # the largest tournament for a lightpath to close
WANTED_DRAWS = 16  # and for one to open
BLIND = 5  # where detours are forced, one such choice in so many ignores the traffic
# What a move may hope to gain beyond its estimate, in mean lightpaths.
HOPE = 0.15
HOPE_WITH_COVER = 0.04
HOPE_OF_OPENING = 0.8


@compiled
def choose_layer(s: State) -> None:
    draw = below(s, s.shares[s.layers - 1])
    s.layer = 0
    while draw >= s.shares[s.layer]:
        s.layer += 1


@compiled
def propose(s: State, kind: int) -> None:
    """List a move's edits, those that open first.

    Swap, split and merge keep each node's lightpaths out less its lightpaths in. The traffic
    all but fixes that number once the lightpaths are full.
    """
    a = below(s, s.n)
    b = _wanted(s, OUT, a) if kind == OPEN else _weak(s, OUT, a)
    if kind == OPEN:
        aim = below(s, 6)
        if s.overloads and aim < 3:  # from the source of an overload, to its target, or both
            it = s.pairs[s.overloaded[1 + below(s, s.overloads)]]
            a, b = (a if aim == 0 else it.source), (a if aim == 1 else it.target)
            s.layer = it.layer
        _add(s, a, b, 1)
        return
    if kind == SHIFT and below(s, 2):
        _add(s, a, _wanted(s, OUT, a), 1)
    elif kind == SHIFT:
        _add(s, _wanted(s, IN, b), b, 1)
    elif kind == SWAP:
        d = _wanted(s, OUT, a)
        c = _weak(s, IN, d)
        _add(s, a, d, 1)
        _add(s, c, b, 1)
        _add(s, c, d, -1)
    elif kind == SPLIT:
        c = _wanted(s, OUT, a)
        _add(s, a, c, 1)
        _add(s, c, b, 1)
    elif kind == MERGE:
        c = _weak(s, IN, a)
        _add(s, c, b, 1)
        _add(s, c, a, -1)
    _add(s, a, b, -1)


@compiled
def _add(s: State, source: int, target: int, step: int) -> None:
    edit = s.edits[s.edit_count]
    edit.pair, edit.step = pair_of(s, ANY_WAY, source, target), step
    edit.way = CCW if s.layer == 1 + CCW or (s.duplex and source > target) else CW
    s.edit_count += 1


@compiled
def _weak(s: State, side: int, node: int) -> int:
    """The far end of a lightpath at a node, likelier one with little traffic of its own."""
    best, fewest = node, 1 << 62
    for _ in range(1 + below(s, WEAK_DRAWS)):
        end = neighbour(s, side, node)
        it = s.pairs[pair_at(s, s.layer, side, node, end)]
        units = it.demand - it.held
        s.work += 1
        if s.keeps and _must_stay(s, pair_at(s, ANY_WAY, side, node, end)):
            continue
        if units < fewest:
            best, fewest = end, units
    return best


@compiled
def _must_stay(s: State, pair: int) -> bool:
    return bool(s.count[pair, CW] == s.least[pair, CW] and s.count[pair, CCW] == s.least[pair, CCW])


@compiled
def _wanted(s: State, side: int, node: int) -> int:
    """The far end for a new lightpath at a node, likelier one with much traffic to take."""
    best, most = node, -1
    draws = 1 + below(s, WANTED_DRAWS)
    blind = s.confined and below(s, BLIND) == 0
    for _ in range(draws):
        end = below(s, s.n)
        it = s.pairs[pair_at(s, s.layer, side, node, end)]
        units = -1 if it.barred else 0 if blind else it.rest
        if units > most:
            best, most = end, units
    s.work += 1 + draws // 2
    return best


@compiled
def promising(s: State) -> bool:
    """Whether the edits are allowed, and look good enough to be worth routing."""
    estimate, opened = 0.0, 0
    for k in range(s.edit_count):
        edit = s.edits[k]
        s.work += 3
        for other in range(k):
            if s.edits[other].pair == edit.pair:
                return False
        estimate += _choose_way(s, edit)
        pair, units = owner(s, edit.pair, edit.way), edit.step * s.capacity
        while pair != NONE:
            it = s.pairs[pair]
            estimate += s.base_fare * (max(it.demand - it.held - units, 0) - it.rest)
            if edit.step > 0:
                estimate += it.fine * min(it.spare, 0)
            pair, units = it.shared, passed_on(it, units)
        opened += edit.step
    shortfall: float = estimate - s.slack
    luck: float = s.scale * exponential(s)
    if opened > 0:
        return shortfall < HOPE * luck + HOPE_OF_OPENING * float(s.scale)
    if shortfall >= HOPE * luck:
        return False
    return shortfall + float(s.base_fare) * _cover_lost(s) < HOPE_WITH_COVER * luck


@compiled
def _choose_way(s: State, edit: State) -> float:
    """Open the cheaper way round, or close the dearer, and give the energy that this adds."""
    best = NEVER
    first, last = (CW, CCW) if s.layer == ANY_WAY else (edit.way, edit.way)
    for way in range(first, last + 1):
        if s.least[edit.pair, way] <= s.count[edit.pair, way] + edit.step <= s.most[edit.pair, way]:
            energy = edit.step * (1 + along(s, s.tolls, edit.pair, way))
            if edit.step < 0 and s.excess:
                energy -= s.excess_fine * along(s, s.crowded, edit.pair, way)
            if energy < best:
                best, edit.way = energy, way
    return best


@compiled
def _cover_lost(s: State) -> int:
    """How many more units would be left with no route of two hops, whatever the room."""
    lost = flipped = 0
    for k in range(s.edit_count - 1, -1, -1):
        it, step = s.pairs[_served(s, s.edits[k])], s.edits[k].step
        if (it.held > it.demand) != (it.held + step * s.capacity > it.demand):
            lost -= step * _covered_alone(s, it)
            flip(s, s.offered, it)
            flipped |= 1 << k
    for k in range(s.edit_count):
        if flipped >> k & 1:
            flip(s, s.offered, s.pairs[_served(s, s.edits[k])])
    return lost


@compiled
def _served(s: State, edit: State) -> int:
    """An edit's pair in the layer of the move."""
    return int(edit.pair) if s.layer == ANY_WAY else owner(s, edit.pair, edit.way)


@compiled
def _covered_alone(s: State, it: State) -> int:
    """The units that have no route of up to two hops but over this pair."""
    layer = it.layer
    units = steps = 0
    for side in range(2):
        near, far = (it.source, it.target) if side == OUT else (it.target, it.source)
        for word in range(s.words):
            nodes = s.offered[layer, side, far, word] & arc(s, layer, side, far, near, word)
            reached = np.uint64(0)
            for other in range(s.words):
                stops = s.offered[layer, side, near, other] & s.hubs[other]
                while stops:
                    stop = 64 * other + lowest(stops)
                    stops &= stops - ONE
                    steps += 1
                    if stop != far:
                        onward = arc(s, layer, side, stop, near, word)
                        reached |= s.offered[layer, side, stop, word] & onward
            if side == OUT and word == far >> 6 and not reached >> np.uint64(far & 63) & ONE:
                units += min(it.demand, s.capacity)
            nodes &= ~reached
            while nodes and is_hub(s, far):
                node = 64 * word + lowest(nodes)
                nodes &= nodes - ONE
                steps += 4
                units += s.pairs[pair_at(s, layer, side, near, node)].rest
    s.work += 4 + steps // 4
    return min(units, 2 * s.capacity)
