"""Sets of nodes as bitmasks: node k (from 0) is bit k."""

import numpy as np

from ringgroom.formulations.node_pairs import Pairs
from ringgroom.problem.ring import Ints


def mask_of(nodes: list[int]) -> int:
    return sum(1 << node for node in set(nodes))


def nodes_of(mask: int) -> list[int]:
    return [node for node in range(mask.bit_length()) if mask >> node & 1]


def arcs_in(masks: Ints, pairs: Pairs) -> tuple[Ints, Ints]:
    """Every arc of every MIS in `masks`: the place of its MIS, and its pair."""
    sizes = np.bitwise_count(masks)
    octets = masks.astype("<u8").view(np.uint8).reshape(-1, 8)
    member = np.unpackbits(octets, axis=1, count=pairs.n, bitorder="little").view(bool)
    nodes = np.broadcast_to(np.arange(pairs.n, dtype=np.int16), member.shape)[member]
    following = np.roll(nodes, -1)
    ends = np.cumsum(sizes, dtype=np.int64)
    following[ends - 1] = nodes[ends - sizes]
    return np.arange(len(masks)).repeat(sizes), pairs.index.take(nodes * pairs.n + following)
