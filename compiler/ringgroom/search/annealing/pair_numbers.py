"""Where the rules put things: the numbers of pairs, and the nodes at which a route may stop."""

import numpy as np

from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.state import ANY_WAY, CCW, CW, NONE, OUT, State


@compiled
def pair_of(s: State, layer: int, i: int, j: int) -> int:
    if s.duplex and layer == ANY_WAY:
        i, j = min(i, j), max(i, j)
    return int((layer * s.n + i) * s.n + j)


@compiled
def pair_at(s: State, layer: int, side: int, node: int, end: int) -> int:
    """The pair out of a node, or into it."""
    return pair_of(s, layer, node, end) if side == OUT else pair_of(s, layer, end, node)


@compiled
def owner(s: State, pair: int, way: int) -> int:
    """The pair that has first call on a lightpath: under protection, that of the copies."""
    if s.layers == 1:
        return pair
    it = s.pairs[pair]
    if s.duplex and way == CCW:  # its twin goes clockwise
        return pair_of(s, 1 + CW, it.target, it.source)
    return pair_of(s, 1 + way, it.source, it.target)


@compiled
def room(s: State, it: State) -> int:
    """The units that a pair can still take; below zero, those that it should shed."""
    if it.shared == NONE or it.spare < 0:
        return int(it.spare)
    return int(min(it.spare, s.pairs[it.shared].spare))


@compiled
def arc(s: State, layer: int, side: int, node: int, end: int, word: int) -> np.uint64:
    """The nodes that a route of this layer may pass out of a node to an end, or into it."""
    if layer == ANY_WAY:
        return ~np.uint64(0)
    if side != layer - 1:
        node, end = end, node
    nodes: np.uint64 = s.first_nodes[node + 1, word] ^ s.first_nodes[end, word]
    return nodes if node < end else ~nodes


@compiled
def is_hub(s: State, node: int) -> bool:
    return bool(s.hubs[node >> 6] >> np.uint64(node & 63) & np.uint64(1))
