"""The state of a search: one numpy record, which compiled code passes as one pointer.

Every table has its largest size. The system gives memory only to the pages that are touched, so
a small ring takes little. The pair from i to j has the number (layer * n + i) * n + j.

Layer 0 is for traffic that may go any way. Under protection, layer 1 + way is for the copies, which
have first call on that way's lightpaths; layer 0 then gets the room that they leave. On a duplex
ring, layer 0 has only the pairs with i < j, ridden both ways, and only clockwise copies are routed.

A demand always rides its own lightpaths first, which loses no plan: if it went round while others
rode them, the two could trade places. So only the `rest` of a demand has routes.
But a copy cannot trade places with unprotected traffic, which may therefore give way.
"""

from typing import Any

import numpy as np

State = Any  # a record of STATE; called `s` throughout

NODES = 256
LAYERS = 3
PAIRS = LAYERS * NODES * NODES
WORDS = NODES // 64
ROUTES = 1 << 20
HOPS = 1 << 23
LIFTS = 1 << 11  # the most routes that one move takes up
DRAFTS = 1 << 16  # the room for the routes that one move lays

CW, CCW = 0, 1
OUT, IN = 0, 1
ANY_WAY = 0  # a layer
SENDERS, RECEIVERS = 2, 3  # rows of `fibres`, after the two ways
KINDS = 9
CLOSE, OPEN, SHIFT, SWAP, SPLIT, MERGE, TURN, RELIEVE, REROUTE = range(KINDS)
NONE = 0  # no route, no hop and no pair has this number
NEVER = 1e300  # the cost of what cannot be done


def _record(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


PAIR = _record(
    spare="i8",  # room on its lightpaths; below zero, an overload
    fare="f8",  # the energy of a unit that rides it
    fine="f8",  # and what a unit of overload adds
    held="i8",  # the capacity that it has a call on
    shared="i4",  # the pair of layer 0 that gets what it leaves, if that layer has traffic
    rest="i4",  # the units of its demand that its own lightpaths do not hold
    route="i4",  # the first route of its demand
    hop="i4",  # one of the hops that ride it
    source="i2",
    target="i2",
    demand="i4",  # with the load of kept routes
    slot="i4",  # its place in `overloaded`, counted from 1
    touched="?",  # by this move
    changed="?",  # since the best plan
    layer="i1",
    barred="?",  # it can have no new lightpath
)
ROUTE = _record(
    units="i4",
    best_units="i4",  # a route of the best plan outlives its use
    pair="i4",  # its demand, while it is in the current plan
    demand="i4",
    hop="i4",  # its first
    next="i4",  # of the same demand, or the next free one
    changed="?",  # since the best plan
)
HOP = _record(
    pair="i4",
    route="i4",
    onward="i4",  # along the route, or the next free one
    next="i4",  # the hops that ride one pair form a circle
    previous="i4",
)
FIBRE = _record(  # or the transceivers on one side of a node, which are limited in the same way
    load="i8",
    limit="i8",
    claims="f8",  # lightpaths that overloads will need here, less those on the fibre before
    toll="f8",  # the energy of a lightpath that crosses it
)
SHARE = _record(of="i8", units="i8")  # some units of a pair or of a route
TOUCH = _record(of="i8", spare="i8", rest="i8")  # a pair as it was before the move
EDIT = _record(pair="i8", step="i8", way="i8")  # a lightpath opened (+1) or closed (-1)
NODE_SETS = ("u8", (LAYERS, 2, NODES, WORDS))  # [., OUT, i] holds j, and [., IN, j] holds i

STATE = _record(
    # The task.
    n="i8",
    words="i8",
    capacity="i8",
    limit="i8",
    lightpath_price="f8",
    switching_price="f8",
    layers="i8",
    ways="i8",  # 1 on a one-way ring
    duplex="?",  # twins count as one lightpath, which loads the clockwise fibres and the senders
    limits_nodes="?",
    confined="?",  # rules force detours, so a lightpath may serve little traffic of its own
    mixed="?",  # there are both copies and unprotected demands
    keeps="?",  # some lightpaths must stay
    shares=("i8", (LAYERS,)),  # of the moves, as running sums
    hubs=("u8", (WORDS,)),
    first_nodes=("u8", (NODES + 1, WORDS)),  # [k] holds the nodes before k
    # The plan.
    lightpaths="i8",
    switched="i8",
    excess="i8",  # lightpaths beyond the limit, summed over the fibres
    excess_before="i8",  # in the last round
    overloads="i8",
    fibres=(FIBRE, (4, NODES)),  # [way, span], then [SENDERS or RECEIVERS, node]
    lit=NODE_SETS,  # the pairs with a lightpath
    offered=NODE_SETS,  # those with more capacity than their own demand takes
    roomy=NODE_SETS,  # those with some of it spare
    # The best plan that fits.
    best_cost="f8",
    best_switched="i8",
    best_peak="i8",
    improved="?",  # since Python last read it
    changed_pair_count="i8",
    changed_route_count="i8",
    # The energy, which guides the search. Its unit is the price of a lightpath.
    base_fare="f8",  # the least fare of any pair
    base_fine="f8",  # and the least fine
    unit_price="f8",  # of switching
    scale="f8",  # the mean energy of a lightpath, with its tolls
    excess_fine="f8",  # for each lightpath beyond the limit on each fibre
    too_many="f8",  # lightpaths that alone cost as much as the best plan of earlier cycles
    surcharge="f8",  # on each lightpath from there on
    tolls=("f8", (4, NODES + 1)),  # running sums over the spans, by way; then by node
    crowded=("f8", (4, NODES + 1)),  # likewise of the fibres over the limit as the round began
    # The schedule.
    random="u8",
    work="i8",
    proposed="i8",
    moves="i8",  # those proposed that passed the screen
    round_end="i8",
    cycle_start="i8",
    cycle_length="f8",
    budget="f8",  # the work at which the search will end
    phase="f8",  # of the cycle, from 0 to 1
    early_fare="f8",  # in this cycle
    kind="i8",  # of move
    credit=("i8", (KINDS,)),  # the work that each kind has left in its turn
    temperature="f8",
    # The move under way.
    slack="f8",  # how much more energy it may add, and still be accepted
    layer="i8",  # whose traffic it is meant to serve
    switched_before="i8",
    avoided="i8",  # a pair that the waiting units must not ride
    edit_count="i8",
    touched_count="i8",
    lifted_count="i8",
    waiting_count="i8",
    draft_end="i8",
    edits=(EDIT, (8,)),
    # The search for a path.
    frontier=("u8", (2, WORDS)),
    distance=("f8", (NODES,)),
    parent=("i8", (NODES,)),
    # The pools.
    free_route="i8",
    free_hop="i8",
    routes_made="i8",
    hops_made="i8",
    hops_used="i8",
    routes_used="i8",
    # The large tables.
    lifted=(SHARE, (LIFTS,)),
    waiting=(SHARE, (2 * LIFTS,)),
    drafts=("i8", (DRAFTS,)),  # for each route: its units, its number of hops, their pairs
    drafted_for=("i4", (DRAFTS,)),  # the demand of the route that begins there
    touched=(TOUCH, (PAIRS,)),
    overloaded=("i4", (PAIRS + 1,)),
    changed_pairs=("i4", (PAIRS,)),
    count=("i4", (PAIRS, 2)),
    least=("i4", (PAIRS, 2)),
    most=("i4", (PAIRS, 2)),
    best_count=("i4", (PAIRS, 2)),
    weights=("f8", (PAIRS,)),  # each multiplies a fine, and grows while its pair is overloaded
    pairs=(PAIR, (PAIRS,)),
    changed_routes=("i4", (ROUTES,)),
    routes=(ROUTE, (ROUTES,)),
    hops=(HOP, (HOPS,)),
)
