"""The cooling: cycles, and within each the rounds at which temperature and prices change."""

from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.prices import price_fibres, price_pairs
from ringgroom.search.annealing.state import State

GROWTH = 6  # of the work, from one cycle to the next
LONGEST_CYCLE = 2e5  # times n^2; beyond that, many cycles do better than one

# Temperatures, in mean lightpaths.
HOT = 0.15
COLD = 0.027

# The stiffness is the fine for C units of overload, in lightpaths. While it is low, the topology
# can change without a perfect routing. From `SETTLING` on, it rises until one unit is too dear.
SOFT = 0.4
FIRM = 1.8
SETTLING = 0.8

# The fine for one lightpath too many on a fibre, over the stiffness. It turns hard before the
# capacity does: a rigid plan cannot give up a lightpath.
SOFT_EXCESS = 3.0  # over n
HARD_EXCESS = 4.0
HARDENING = 0.3

# Fares for C units, in lightpaths. A hop takes room, so it has a fare even if switching is free.
# More at first favours topologies with short routes, which can then be thinned. Where rules force
# detours that can mislead, so every other one of the longest cycles goes without.
LEAST_FARE = 0.5
EARLY_FARE = 1.2

SURCHARGE = 0.5  # over the stiffness


@compiled
def next_round(s: State) -> None:
    length = 2000 + 10 * s.layers * s.n * s.n + 2 * s.lightpaths
    s.round_end = s.work + length
    _advance(s, length)
    if s.phase < SETTLING:
        stiffness = _between(SOFT, FIRM, s.phase / SETTLING)
    else:
        rigid = 4.0 * max(s.capacity, 10)
        stiffness = _between(FIRM, rigid, (s.phase - SETTLING) / (1 - SETTLING))
    hardness = (s.phase - HARDENING) / (SETTLING - HARDENING)
    price_fibres(s, stiffness * _between(SOFT_EXCESS / s.n, HARD_EXCESS, hardness))
    early = s.early_fare * max(1 - s.phase / SETTLING, 0.0)
    s.base_fare = max(s.unit_price, LEAST_FARE / s.capacity) + early / s.capacity
    price_pairs(s, stiffness)
    s.surcharge = s.scale * stiffness * SURCHARGE
    s.temperature = s.scale * _between(HOT, COLD, s.phase)


@compiled
def _advance(s: State, length: int) -> None:
    """Cycles grow, so there is a good plan at any time. The last is fitted to the budget."""
    longest = LONGEST_CYCLE * s.n * s.n
    if s.phase >= 1 and s.budget - s.work > 0.1 * s.cycle_length:
        s.phase, s.cycle_start = 0.0, s.work
        if s.confined and s.cycle_length == longest:
            s.early_fare = EARLY_FARE - s.early_fare
        s.cycle_length = min(GROWTH * s.cycle_length, longest)
        if s.lightpath_price > 0:
            s.too_many = s.best_cost / s.lightpath_price - 1e-6
    end = s.cycle_start + s.cycle_length
    if s.budget < end + min(2 * GROWTH * s.cycle_length, longest / 2):
        end = s.budget
    left = end - s.work
    s.phase = s.phase + (1 - s.phase) * length / left if left > length else 1.0


@compiled
def _between(first: float, last: float, share: float) -> float:
    """From first to last about geometrically, with no libm: the eighth root moves evenly."""
    root = last / first
    for _ in range(3):
        square = root
        for _ in range(20):  # Newton's square root
            root = (root + square / root) / 2
    x = 1 + (root - 1) * min(max(share, 0.0), 1.0)
    for _ in range(3):
        x *= x
    return first * x
