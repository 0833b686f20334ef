"""The prices that steer the search toward a plan that fits, adapted once a round."""

from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.edits import along, lane
from ringgroom.search.annealing.state import ANY_WAY, CCW, CW, RECEIVERS, SENDERS, State

TOLL_STEP = 0.05  # in mean lightpaths over n
NODE_STEP = 0.01  # in mean lightpaths
STRIDE = 3.0  # the most steps in a round
CLEARING_STRIDE = 0.3
LEAST_TOLL = 1e-6  # prefers the short way when no fibre is full
MOST_TOLL = 1e9  # where no plan fits, tolls would grow for ever
TOLL_SHARE = 0.9  # of a pair's tolls, in its fare and its fine

# Overloads count as parts of a lightpath, so that the tolls keep room to clear them.
CLAIM = 0.3
MOST_CLAIMS = 0.7  # at a whole lightpath, tolls and overloads would drive each other up
CLAIMED_SHARE = 0.004  # or so much of the limit, if that is more

WEIGHT_RISE = 0.07
WEIGHT_DECAY = 0.05


@compiled
def price_fibres(s: State, fine: float) -> None:
    """A subgradient step: the toll of a fibre rises if it is over the limit, and falls if under."""
    _claim_fibres(s)
    step, total = TOLL_STEP * s.scale / s.n, 0.0
    s.excess_fine = fine * s.scale
    most_claims = max(MOST_CLAIMS, CLAIMED_SHARE * s.limit)
    # While a large excess is being cleared, higher tolls would only overshoot.
    rise = CLEARING_STRIDE if 10 * s.n < s.excess < 0.998 * s.excess_before else STRIDE
    s.excess_before = s.excess
    for way in range(2):
        claims = 0.0
        for span in range(s.n):
            it = s.fibres[way, span]
            claims, it.claims = claims + it.claims, 0.0
            over = min(max(it.load + min(claims, most_claims) - it.limit, -STRIDE), rise)
            it.toll = min(max(it.toll + step * over, LEAST_TOLL), MOST_TOLL)
            s.tolls[way, span + 1] = s.tolls[way, span] + it.toll
            s.crowded[way, span + 1] = s.crowded[way, span] + (it.load > it.limit)
            total += it.toll * it.load
    if s.limits_nodes:
        total += _price_transceivers(s, rise)
    s.scale = 1 + total / max(s.lightpaths, 1)


@compiled
def _price_transceivers(s: State, rise: float) -> float:
    """Likewise. Gives all the tolls that are paid."""
    total = 0.0
    for row in range(SENDERS, RECEIVERS + 1):
        for node in range(s.n):
            it = s.fibres[row, node]
            over = min(max(it.load + min(it.claims, MOST_CLAIMS) - it.limit, -STRIDE), rise)
            it.toll = min(max(it.toll + NODE_STEP * s.scale * over, 0.0), MOST_TOLL)
            s.tolls[row, node], s.crowded[row, node], it.claims = it.toll, it.load > it.limit, 0.0
            total += it.toll * it.load
    return total


@compiled
def _cheaper_way(s: State, pair: int) -> int:
    """Of those that a pair's traffic may take."""
    if s.pairs[pair].layer != ANY_WAY:
        return int(s.pairs[pair].layer - 1)
    if s.ways == 1 or along(s, s.tolls, pair, CW) < along(s, s.tolls, pair, CCW):
        return CW
    return CCW


@compiled
def _claim_fibres(s: State) -> None:
    for slot in range(1, s.overloads + 1):
        pair = s.overloaded[slot]
        it = s.pairs[pair]
        way = _cheaper_way(s, pair)
        start, end = (it.source, it.target) if way == CW else (it.target, it.source)
        claim = min(CLAIM * -it.spare * it.fine / s.scale, 1.0)
        s.fibres[lane(s, way), start].claims += claim
        s.fibres[lane(s, way), end].claims -= claim
        s.fibres[lane(s, way), 0].claims += claim * (end < start)
        if s.limits_nodes:
            s.fibres[SENDERS, it.source].claims += claim
            s.fibres[lane(s, RECEIVERS), it.target].claims += claim


@compiled
def price_pairs(s: State, stiffness: float) -> None:
    """Tolls in the fares keep routes from detours. A lasting overload gets ever dearer."""
    s.base_fine = stiffness * (1 + (1 - TOLL_SHARE) * (s.scale - 1)) / s.capacity
    for pair in range(s.layers * s.n * s.n):
        it = s.pairs[pair]
        toll = along(s, s.tolls, pair, _cheaper_way(s, pair))
        # The least toll must not break ties between routes: chance does that better.
        toll = TOLL_SHARE * max(toll - s.n * LEAST_TOLL, 0.0) / s.capacity
        s.weights[pair] += WEIGHT_RISE if it.spare < 0 else WEIGHT_DECAY * (1 - s.weights[pair])
        it.fare = s.base_fare + toll
        it.fine = s.weights[pair] * (s.base_fine + stiffness * toll)
    s.work += s.layers * s.n * s.n // 2
