"""The steps that moves are made of. Each pays for itself out of `slack`, and can be undone."""

from ringgroom.search.annealing.bits import flip
from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.pair_numbers import owner
from ringgroom.search.annealing.routes import keep_if_best, settle, store
from ringgroom.search.annealing.state import (
    ANY_WAY,
    CW,
    HOPS,
    LIFTS,
    NEVER,
    NONE,
    RECEIVERS,
    ROUTES,
    SENDERS,
    State,
)


@compiled
def lane(s: State, row: int) -> int:
    """The row of `fibres` in which a load is counted."""
    return row & ~1 if s.duplex else row


@compiled
def along(s: State, sums: State, pair: int, way: int) -> float:
    """The total over a lightpath's fibres, from running sums, and over its transceivers."""
    it, row = s.pairs[pair], lane(s, way)
    start, end = (it.source, it.target) if way == CW else (it.target, it.source)
    total = sums[row, end] - sums[row, start] + (sums[row, s.n] if end < start else 0.0)
    if s.limits_nodes:
        total += sums[SENDERS, it.source] + sums[lane(s, RECEIVERS), it.target]
    return float(total)


@compiled
def add_spare(s: State, pair: int, units: int) -> None:
    """Change the room on a pair, and with it the room that copies leave to other traffic."""
    it = s.pairs[pair]
    if it.shared != NONE:
        _add_own_spare(s, it.shared, max(it.spare + units, 0) - max(it.spare, 0))
    _add_own_spare(s, pair, units)


@compiled
def _add_own_spare(s: State, pair: int, units: int) -> None:
    """Pay for the change in its overload."""
    it = s.pairs[pair]
    before, after = it.spare, it.spare + units
    if not it.touched:
        it.touched = True
        entry = s.touched[s.touched_count]
        entry.of, entry.spare, entry.rest = pair, before, it.rest
        s.touched_count += 1
    it.spare = after
    s.slack += it.fine * (min(after, 0) - min(before, 0))
    if (before > 0) != (after > 0):
        flip(s, s.roomy, it)
    s.work += 2


@compiled
def carry(s: State, pair: int, units: int) -> None:
    """Put units on a pair's lightpaths, or take them off."""
    s.slack -= s.pairs[pair].fare * units
    s.switched += units
    add_spare(s, pair, -units)


@compiled
def lift(s: State, route: int, units: int) -> None:
    """Take units off a route."""
    if s.lifted_count == LIFTS:
        s.slack = -NEVER
        return
    entry = s.lifted[s.lifted_count]
    entry.of, entry.units = route, units
    s.lifted_count += 1
    s.routes[route].units -= units
    hop = s.routes[route].hop
    while hop != NONE:
        carry(s, s.hops[hop].pair, -units)
        hop = s.hops[hop].onward


@compiled
def wait(s: State, demand: int, units: int) -> None:
    """Queue units for a route. They pay the least fare now, so a bad move shows early."""
    if s.slack > -NEVER / 2:
        entry = s.waiting[s.waiting_count]
        entry.of, entry.units = demand, units
        s.waiting_count += 1
        s.slack -= (s.pairs[demand].fare + s.base_fare) * units


@compiled
def give_way(s: State, pair: int, units: int) -> None:
    """Take some of a demand off its own lightpaths; or with units below zero, put it back."""
    carry(s, pair, -units)
    s.pairs[pair].rest += units


@compiled
def light(s: State, pair: int, way: int, step: int) -> None:
    """Add a lightpath to the counts and the fibres, or with a step of -1 take one away."""
    it = s.pairs[pair]
    span, end = (it.source, it.target) if way == CW else (it.target, it.source)
    energy, row = 1.0, lane(s, way)
    while span != end:
        energy += _load(s, s.fibres[row, span], step)
        span = span + 1 if span + 1 < s.n else 0
    if s.limits_nodes:
        energy += _load(s, s.fibres[SENDERS, it.source], step)
        energy += _load(s, s.fibres[lane(s, RECEIVERS), it.target], step)
    s.slack -= step * (energy + s.surcharge * (s.lightpaths + max(step, 0) >= s.too_many))
    s.lightpaths += step
    s.work += 4 + (s.n >> 3)

    before = s.count[pair, 0] + s.count[pair, 1]
    s.count[pair, way] += step
    if (before > 0) != (before + step > 0):
        flip(s, s.lit, it)
    first = s.pairs[owner(s, pair, way)]
    if s.layers > 1 and s.count[pair, way] == max(step, 0):
        flip(s, s.lit, first)
    if first.shared != NONE:
        _hold(s, it, passed_on(first, step * s.capacity))
    _hold(s, first, step * s.capacity)


@compiled
def _load(s: State, fibre: State, step: int) -> float:
    """Gives the energy of the lightpath that comes or goes."""
    beyond = fibre.load + min(step, 0) >= fibre.limit
    s.excess += step * beyond
    fibre.load += step
    return float(fibre.toll + s.excess_fine * beyond)


@compiled
def passed_on(it: State, units: int) -> int:
    """How much of a change in a pair's capacity is beyond its own demand."""
    return int(max(it.held + units - it.demand, 0) - max(it.held - it.demand, 0))


@compiled
def _hold(s: State, it: State, units: int) -> None:
    if (it.held > it.demand) != (it.held + units > it.demand):
        flip(s, s.offered, it)
    it.held += units
    it.rest = max(it.demand - it.held, 0 if units > 0 else it.rest)


@compiled
def finish(s: State) -> None:
    """Keep the move if it has slack left and the pools have room. Otherwise undo it."""
    fits = s.hops_used + s.draft_end < HOPS and s.routes_used + s.draft_end < ROUTES
    if s.slack >= 0 and fits:
        _commit(s)
    else:
        _undo(s)
    s.edit_count = s.touched_count = s.lifted_count = s.waiting_count = s.draft_end = 0
    s.switched_before, s.avoided = s.switched, NONE


@compiled
def _undo(s: State) -> None:
    for k in range(s.edit_count):
        edit = s.edits[k]
        light(s, edit.pair, edit.way, -edit.step)
    for k in range(s.touched_count):
        it, spare = s.pairs[s.touched[k].of], s.touched[k].spare
        if (it.spare > 0) != (spare > 0):
            flip(s, s.roomy, it)
        it.spare, it.touched = spare, False
        if s.mixed and it.layer == ANY_WAY:
            it.rest = s.touched[k].rest
    for k in range(s.lifted_count):
        s.routes[s.lifted[k].of].units += s.lifted[k].units
    s.switched = s.switched_before


@compiled
def _commit(s: State) -> None:
    for k in range(s.edit_count):
        pair = s.edits[k].pair
        if not s.pairs[pair].changed:
            s.pairs[pair].changed = True
            s.changed_pairs[s.changed_pair_count] = pair
            s.changed_pair_count += 1
    for k in range(s.touched_count):
        pair = s.touched[k].of
        it = s.pairs[pair]
        it.touched = False
        if it.spare < 0 and not it.slot:
            it.slot = s.overloads = s.overloads + 1
            s.overloaded[it.slot] = pair
        elif it.spare >= 0 and it.slot:
            last = s.overloaded[it.slot] = s.overloaded[s.overloads]
            s.pairs[last].slot = it.slot
            it.slot = 0
            s.overloads -= 1
    draft = 0
    while draft < s.draft_end:
        store(s, draft, s.drafted_for[draft])
        draft += 2 + s.drafts[draft + 1]
    for k in range(s.lifted_count):
        settle(s, s.lifted[k].of)
    s.work += 3 * s.draft_end
    keep_if_best(s)
