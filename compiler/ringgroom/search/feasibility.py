"""Whether an instance has a plan at all.

A lightpath of one hop needs no continuity. So a plan exists exactly when the demands can be
split between the two directions, in whole units, with at most W x C units on each fibre.
"""

import numpy as np

from ringgroom._base.errors import SolverError
from ringgroom.formulations.node_pairs import Pairs
from ringgroom.formulations.rwa.independent_sets import BOTH_WAYS
from ringgroom.milp.model import Index, Model, Values
from ringgroom.problem.assembly import Flow, assemble
from ringgroom.problem.first_fit import balance
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import BRANCH_AND_BOUND, Cut, Plan, Shortage
from ringgroom.problem.ring import (
    DIRECTIONS,
    Channel,
    Ints,
    clockwise_ends,
    clockwise_share,
    fibre_loads,
    spans,
)
from ringgroom.search.branch_and_bound import ExactSearch
from ringgroom.solvers.highs.engine import Engine, rounded


def opaque(instance: Instance) -> Plan:
    """A plan that switches all traffic at every node; or the proof that there is no plan."""
    clockwise = _best_split(instance)
    counterclockwise = instance.demands - clockwise
    needed = -(-fibre_loads(clockwise, counterclockwise) // instance.capacity)
    if needed.max() > instance.wavelengths:
        shortage = Shortage(int(needed.max()), _overloaded_cut(instance))
        return Plan(instance, "infeasible", shortage=shortage, proof=BRANCH_AND_BOUND)

    n = instance.n
    channels: list[Channel] = []
    flows = []
    for direction, amounts, counts in zip(
        DIRECTIONS, (clockwise, counterclockwise), needed.tolist(), strict=True
    ):
        for span, count in enumerate(counts):
            ends = clockwise_ends(span, (span + 1) % n, direction)
            channels += (Channel(*ends, direction, wavelength) for wavelength in range(count))
        for s, d in np.argwhere(amounts).tolist():
            crossed = spans(n, s, d, direction)
            stops = (*crossed, d) if direction == "cw" else (s, *reversed(crossed))
            flows.append(Flow(stops, int(amounts[s, d])))
    return assemble(instance, channels, flows)


def _load_columns(model: Model, pairs: Pairs, by_arc: Index, most: int) -> Index:
    """[way, span]: the sum of `by_arc[way]` over the arcs that cross the span, at most `most`.

    Each load is the one before it, plus what starts at its node, less what ends there. That takes
    N^2 nonzeros, where listing the arcs of each span would take N^3.
    """
    spans_ = pairs.node_labels
    load = model.columns("load", [BOTH_WAYS, spans_], upper=most)
    wrapping = by_arc[:, pairs.source > pairs.target]
    model.rows("wrap", [BOTH_WAYS], "=").add(wrapping).add(load[:, -1], -1)
    rows = model.rows("step", [BOTH_WAYS, spans_[1:]], "=").add(load[:, :-1]).add(load[:, 1:], -1)
    rows.add(by_arc[:, pairs.leaving[1:]]).add(by_arc[:, pairs.entering[1:]], -1)
    return load


def _best_split(instance: Instance) -> Ints:
    """What each pair sends clockwise: a split that fits in W, or else in the least W."""
    room = instance.wavelengths * instance.capacity
    for quick in (clockwise_share(instance.demands), balance(instance.demands)):
        if fibre_loads(quick, instance.demands - quick).max() <= room:
            return quick

    model, pairs = Model("loading"), Pairs(instance.n)
    demand, total = pairs.of(instance.demands), instance.total_demand
    amount = model.columns("x", [BOTH_WAYS, pairs.labels], upper=[demand, demand[pairs.reverse]])
    model.rows("split", [pairs.labels], "=", demand).add(amount[0]).add(amount[1, pairs.reverse])
    load = _load_columns(model, pairs, amount, total)
    extra = model.columns("more", [], upper=total, cost=1.0)
    rows = model.rows("fibre", [BOTH_WAYS, pairs.node_labels], "<=", room)
    rows.add(load).add(extra, -instance.capacity)
    # Once this sum is whole, the rest can be too (Wilfong and Winkler, 1998): a short search.
    way_round = model.columns("clockwise", [], upper=total)
    model.rows("clockwise", [], "=").add(amount[0]).add(way_round, -1)

    def point(clockwise: Ints) -> Values:
        x = np.zeros(model.column_count, np.int64)
        x[amount] = pairs.of(clockwise), pairs.of((instance.demands - clockwise).T)
        x[load] = fibre_loads(clockwise, instance.demands - clockwise)
        x[extra] = max(-((room - x[load].max()) // instance.capacity), 0)
        x[way_round] = clockwise.sum()
        return x

    if (found := Engine(model).solve().x) is not None:
        quick = pairs.as_matrix(rounded(found)[amount[0]].clip(0, demand))
    proof = ExactSearch(model, model.cost.astype(int).astype(object), [extra, way_round])
    fewest = proof.minimum(point(quick))
    if proof.bound < fewest[extra]:
        raise SolverError("HiGHS failed on the split of the traffic between the two directions")
    return pairs.as_matrix(fewest[amount[0]])


def _overloaded_cut(instance: Instance) -> Cut | None:
    """The run of nodes that sends most to the rest, if its two fibres out cannot carry that."""
    n, names = instance.n, instance.nodes
    # sums[a, b] is the traffic from the first a nodes to the first b, twice round the ring.
    sums = np.pad(np.tile(instance.demands, (2, 2)).cumsum(0).cumsum(1), (1, 0))
    first = np.arange(n)[:, None]
    end = first + np.arange(1, n)
    sent = sums[end, n] - sums[first, n]
    kept = sums[end, end] - sums[first, end] - sums[end, first] + sums[first, first]
    a, k = np.unravel_index((sent - kept).argmax(), sent.shape)
    b, traffic = int(end[a, k]), int((sent - kept)[a, k])
    capacity = 2 * instance.wavelengths * instance.capacity
    if traffic <= capacity:
        return None
    severed = tuple((names[(node - 1) % n], names[node % n]) for node in (int(a), b))
    return Cut(severed, tuple(names[node % n] for node in range(a, b)), traffic, capacity)
