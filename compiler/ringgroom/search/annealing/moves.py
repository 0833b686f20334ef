"""The first half of each move: it changes the lightpaths, and leaves units waiting for routes."""

from ringgroom.search.annealing.bits import below, neighbour
from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.edits import add_spare, give_way, lift, light, wait
from ringgroom.search.annealing.pair_numbers import owner, pair_of
from ringgroom.search.annealing.routing import attract, evict, shorten
from ringgroom.search.annealing.state import ANY_WAY, NEVER, NONE, OUT, RELIEVE, State

# A few units are a smaller step than a lightpath, so they move at a share of the temperature.
RELIEF_HEAT = 0.3
REROUTE_HEAT = 0.1
SHORTENING = 3  # one new lightpath in so many looks for long routes, which takes time


@compiled
def regroom(s: State) -> None:
    """Make the proposed edits, clear the closed lightpaths, and fill the opened ones."""
    for k in range(s.edit_count):
        _apply(s, s.edits[k])
    for k in range(s.edit_count - 1, -1, -1):
        edit = s.edits[k]
        pair = owner(s, edit.pair, edit.way)
        while pair != NONE:
            if edit.step < 0:
                evict(s, pair, min(-s.pairs[pair].spare, s.capacity))
            else:
                attract(s, pair)
                if s.confined and below(s, SHORTENING) == 0:
                    shorten(s, pair)
            pair = s.pairs[pair].shared


@compiled
def _apply(s: State, edit: State) -> None:
    """Open or close a lightpath."""
    pair = owner(s, edit.pair, edit.way)
    rest, shared_rest = s.pairs[pair].rest, s.pairs[edit.pair].rest
    if s.mixed:
        add_spare(s, edit.pair, 0)  # notes its rest, in case the move is undone
    light(s, edit.pair, edit.way, edit.step)
    _ride_directly(s, pair, rest, edit.step * s.capacity)
    if s.mixed:
        _ride_directly(s, edit.pair, shared_rest, 0)


@compiled
def _ride_directly(s: State, pair: int, rest_before: int, added: int) -> None:
    """Move a pair's own demand onto the capacity that it has gained, or off what it has lost."""
    it = s.pairs[pair]
    direct = rest_before - it.rest
    add_spare(s, pair, added - direct)
    s.slack -= it.fare * direct
    s.switched += direct
    if direct < 0:
        wait(s, pair, -direct)
    route = it.route
    while direct > 0 and route != NONE:
        units = min(direct, s.routes[route].units)
        lift(s, route, units)
        direct -= units
        route = s.routes[route].next


@compiled
def turn(s: State) -> None:
    """Send a lightpath the other way round."""
    it = s.pairs[_any_lit(s)]
    pair, way = pair_of(s, ANY_WAY, it.source, it.target), below(s, 2)
    if s.count[pair, way] <= s.least[pair, way]:
        way = 1 - way
    if s.count[pair, way] <= s.least[pair, way] or s.count[pair, 1 - way] >= s.most[pair, 1 - way]:
        s.slack = -NEVER
        return
    s.slack = 0.0  # at any temperature, half of them would go the long way for nothing
    s.edit_count = 2
    protected = s.layers > 1  # then the way matters to the riders, and `regroom` opens first
    for k in range(2):
        edit = s.edits[k ^ protected]
        edit.pair, edit.way, edit.step = pair, way ^ k, 2 * k - 1
        if not protected:
            light(s, pair, edit.way, edit.step)
    if protected:
        regroom(s)


@compiled
def displace(s: State, kind: int) -> None:
    """Force one route off a pair. Over many moves, an overload wanders until it meets room."""
    if kind == RELIEVE and s.overloads:
        pair = s.overloaded[1 + below(s, s.overloads)]
        units = -s.pairs[pair].spare
        s.slack *= RELIEF_HEAT
        if s.mixed and s.pairs[pair].layer == ANY_WAY:
            copies, direct = owner(s, pair, below(s, 2)), s.pairs[pair].demand - s.pairs[pair].rest
            if direct > 0 and below(s, 4) == 0:
                s.avoided = pair
                give_way(s, pair, min(units, direct))
                wait(s, pair, min(units, direct))
                return
            if s.pairs[copies].hop != NONE and (s.pairs[pair].hop == NONE or below(s, 2)):
                pair = copies
    else:
        pair, units = _any_lit(s), s.capacity
        s.slack *= REROUTE_HEAT
    it = s.pairs[pair]
    if it.hop == NONE:
        s.slack = -NEVER
        return
    if below(s, 2):
        it.hop = s.hops[it.hop].next
    s.avoided = pair
    evict(s, pair, min(units, s.routes[s.hops[it.hop].route].units))


@compiled
def _any_lit(s: State) -> int:
    node = below(s, s.n)
    return pair_of(s, s.layer, node, neighbour(s, OUT, node))
