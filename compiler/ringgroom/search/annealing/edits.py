"""The steps that moves are made of. Each pays for itself out of `slack`, and can be undone."""

from ringgroom.search.annealing.bits import flip
from ringgroom.search.annealing.compiler import compiled
from ringgroom.search.annealing.routes import keep_if_best, settle, store
from ringgroom.search.annealing.state import CW, HOPS, LIFTS, NEVER, NONE, ROUTES, State


@compiled
def along(s: State, sums: State, pair: int, way: int) -> float:
    """The total over a lightpath's fibres, from running sums."""
    it = s.pairs[pair]
    start, end = (it.source, it.target) if way == CW else (it.target, it.source)
    return float(sums[way, end] - sums[way, start] + (sums[way, s.n] if end < start else 0.0))


@compiled
def add_spare(s: State, pair: int, units: int) -> None:
    """Change the room on a pair, and pay for the change in its overload."""
    it = s.pairs[pair]
    before, after = it.spare, it.spare + units
    if not it.touched:
        it.touched = True
        entry = s.touched[s.touched_count]
        entry.of, entry.units = pair, before
        s.touched_count += 1
    it.spare = after
    s.slack += it.fine * (min(after, 0) - min(before, 0))
    if (before > 0) != (after > 0):
        flip(s.roomy, it)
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
def light(s: State, pair: int, way: int, step: int) -> None:
    """Add a lightpath to the counts and the fibres, or with a step of -1 take one away."""
    it = s.pairs[pair]
    span, end = (it.source, it.target) if way == CW else (it.target, it.source)
    energy, full = 1.0, s.limit - min(step, 0)
    while span != end:
        fibre = s.fibres[way, span]
        energy += fibre.toll + s.excess_fine * (fibre.load >= full)
        s.excess += step * (fibre.load >= full)
        fibre.load += step
        span = span + 1 if span + 1 < s.n else 0
    s.slack -= step * (energy + s.surcharge * (s.lightpaths + max(step, 0) >= s.too_many))
    s.lightpaths += step
    s.work += 4 + (s.n >> 3)

    before = s.count[pair, 0] + s.count[pair, 1]
    s.count[pair, way] += step
    after = before + step
    if (before > 0) != (after > 0):
        flip(s.lit, it)
    if (before * s.capacity > it.demand) != (after * s.capacity > it.demand):
        flip(s.offered, it)
    it.rest = max(it.demand - after * s.capacity, 0)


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
        it, spare = s.pairs[s.touched[k].of], s.touched[k].units
        if (it.spare > 0) != (spare > 0):
            flip(s.roomy, it)
        it.spare, it.touched = spare, False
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
        store(s, draft)
        draft += 2 + s.drafts[draft + 1]
    for k in range(s.lifted_count):
        settle(s, s.lifted[k].of)
    s.work += 3 * s.draft_end
    keep_if_best(s)
