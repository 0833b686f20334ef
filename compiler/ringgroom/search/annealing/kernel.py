"""The compiled functions that Python calls."""

from ringgroom.search.annealing.bits import exponential
from ringgroom.search.annealing.compiler import compiled, entry_point
from ringgroom.search.annealing.cooling import SETTLING, next_round
from ringgroom.search.annealing.edits import finish
from ringgroom.search.annealing.moves import displace, regroom, turn
from ringgroom.search.annealing.proposals import choose_layer, promising, propose
from ringgroom.search.annealing.routes import store
from ringgroom.search.annealing.routing import route_waiting
from ringgroom.search.annealing.state import CLOSE, KINDS, OPEN, RELIEVE, TURN, State

# The kinds of move take turns, each for so much work, since their costs differ from ring to ring.
# In order: close, open, shift, swap, split, merge, turn, relieve, reroute.
TURNS = (550, 350, 1700, 1200, 300, 200, 100, 1100, 350)
MOST_CREDIT = 10_000


@entry_point
def anneal(states: State, until: int) -> None:
    """Try moves until the count of work reaches `until`."""
    s = states[0]
    while s.work < until:
        if s.work >= s.round_end:
            next_round(s)
        while s.credit[s.kind] <= 0:
            s.kind = s.kind + 1 if s.kind + 1 < KINDS else 0
            urgent = s.phase > SETTLING and s.overloads > 0 and s.kind in (OPEN, RELIEVE)
            s.credit[s.kind] += TURNS[s.kind] * (8 if urgent else 1)
        kind, work, backlog = s.kind, s.work, _backlog(s)
        s.work += 6
        s.proposed += 1
        if s.layers > 1:
            choose_layer(s)

        # The Metropolis threshold is drawn first, so that a move can give up as soon as it is lost.
        s.slack = s.temperature * exponential(s)
        if kind >= RELIEVE:
            displace(s, kind)
        elif kind == TURN:
            turn(s)
        else:
            propose(s, kind)
            if not promising(s):
                s.edit_count = 0
                s.credit[kind] -= s.work - work
                continue
            regroom(s)
        route_waiting(s)
        finish(s)
        s.moves += 1

        earned = (s.work - work) * (3 if _backlog(s) < backlog else -1)
        s.credit[kind] = min(s.credit[kind] + earned, MOST_CREDIT)


@compiled
def _backlog(s: State) -> int:
    """What the kind in turn earns more time for reducing, so that a bad start is soon repaired."""
    if s.kind == CLOSE:
        return int(s.lightpaths)
    if s.kind == OPEN:
        return int(s.overloads)
    return int(s.excess) if s.kind == TURN else 0


@entry_point
def store_routes(states: State, drafts: State) -> None:
    """Add routes, given one after another: each its demand, and then as in `drafts`."""
    s = states[0]
    start = 0
    while start < len(drafts):
        size = 2 + drafts[start + 2]
        for k in range(size):
            s.drafts[k] = drafts[start + 1 + k]
        store(s, 0, drafts[start])
        start += 1 + size
