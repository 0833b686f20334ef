"""Sets of nodes as bits, and random numbers that are the same on every machine."""

import numpy as np

from ringgroom.search.annealing.compiler import compiled, trailing_zeros
from ringgroom.search.annealing.state import ANY_WAY, IN, OUT, State

ONE = np.uint64(1)


@compiled
def lowest(bits: np.uint64) -> int:
    return np.int64(trailing_zeros(bits))  # type: ignore[return-value]  # int() stays unsigned


@compiled
def flip(s: State, sets: State, pair: State) -> None:
    """Put a pair into the sets of both its ends, or take it out."""
    layer, i, j = pair.layer, pair.source, pair.target
    sets[layer, OUT, i, j >> 6] ^= ONE << np.uint64(j & 63)
    sets[layer, IN, j, i >> 6] ^= ONE << np.uint64(i & 63)
    if s.duplex and layer == ANY_WAY:
        sets[layer, IN, i, j >> 6] ^= ONE << np.uint64(j & 63)
        sets[layer, OUT, j, i >> 6] ^= ONE << np.uint64(i & 63)


@compiled
def below(s: State, bound: int) -> int:
    """A random whole number under a bound of at most 2^31, from the top of Knuth's MMIX LCG."""
    s.random = s.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(s.random >> np.uint64(32)) * bound >> 32  # type: ignore[return-value]


@compiled
def exponential(s: State) -> float:
    """About -ln(uniform), with no libm: each further step of ln 2 is half as likely."""
    bits = below(s, 1 << 30)
    return 0.693 * (lowest(np.uint64(bits >> 10 | 1 << 20)) + (bits & 1023) / 1024)


@compiled
def neighbour(s: State, side: int, node: int) -> int:
    """The far end of a random lightpath out of a node or into it; the node itself if none."""
    start = below(s, s.n)
    word = start >> 6
    bits = s.lit[s.layer, side, node, word] >> np.uint64(start & 63) << np.uint64(start & 63)
    for _ in range(s.words + 1):
        if bits:
            return 64 * word + lowest(bits)
        word = word + 1 if word + 1 < s.words else 0
        bits = s.lit[s.layer, side, node, word]
    return node
