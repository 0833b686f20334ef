"""The compact model without its RWA layer, and the way from its solutions back to plans."""

from collections.abc import Callable
from fractions import Fraction
from time import monotonic

import numpy as np

from ringgroom.formulations.formulation import lightpath_columns
from ringgroom.formulations.grooming.per_source import SourceFlows
from ringgroom.formulations.node_pairs import Pairs
from ringgroom.formulations.rwa.independent_sets import BOTH_WAYS, split_by_direction
from ringgroom.formulations.rwa.walks import Walks
from ringgroom.milp.model import Index, Model, Values
from ringgroom.milp.row_check import violated_row
from ringgroom.problem.assembly import Flow, assemble, disassemble
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan
from ringgroom.problem.ring import Channel, by_direction, clockwise_hops
from ringgroom.search.proof import harmless_gap
from ringgroom.search.wavelengths import assign_wavelengths
from ringgroom.search.wavelengths.directions import balanced
from ringgroom.search.wavelengths.effort import Effort
from ringgroom.solvers.highs.engine import Engine, Floats, rounded


class Relaxation:
    """Grooming alone; or, with `loads`, also at most W lightpaths on each fibre.

    Every plan is a solution of it at the same cost, so its optimum is a lower bound. Only the
    columns `integer`, which count lightpaths, need to be whole for that.
    """

    def __init__(self, instance: Instance, *, loads: bool) -> None:
        self.instance, self.model, self.pairs = instance, Model("relaxation"), Pairs(instance.n)
        self.b = self.integer = lightpath_columns(self.model, instance, self.pairs)
        self.grooming = SourceFlows(self.model, instance, self.pairs, self.b)
        self.split = None
        if loads:
            self.split = self._limit_loads(instance.wavelengths)
            self.integer = np.append(self.b, self.split)

    def _limit_loads(self, w: int) -> Index:
        pairs = self.pairs
        split = split_by_direction(self.model, pairs, self.b, w)
        hops = clockwise_hops(pairs.n)
        arc, span = np.nonzero(hops[pairs.source] < pairs.of(hops)[:, None])
        rows = self.model.rows("load", [BOTH_WAYS, pairs.node_labels], "<=", w)
        rows.add(split[:, arc], at=np.s_[:, span])
        return split

    def encode(self, plan: Plan) -> Values:
        x = np.zeros(self.model.column_count, np.int64)
        channels, flows = disassemble(plan)
        self.grooming.encode(x, flows)
        counts = by_direction(self.pairs.n, channels)
        x[self.b] = self.pairs.of(counts.sum(axis=0))
        if self.split is not None:
            x[self.split] = self.pairs.of(counts[0]), self.pairs.of(counts[1].T)
        return x

    def complete(self, x: Floats, seconds: float, stop: Callable[[], bool]) -> Plan | None:
        """A plan on the lightpaths of the solution x, if whole flows and wavelengths are found."""
        deadline = monotonic() + seconds

        def give_up(_: float) -> bool:
            return stop() or monotonic() > deadline

        if (channels := self._wavelengths(rounded(x), give_up)) is None:
            return None
        flows = self._flows(x, give_up)
        return None if flows is None else assemble(self.instance, channels, flows)

    def priced(self, switching: float) -> Floats:
        """The costs, with at least this price for switching a unit."""
        cost, flows = self.model.cost.copy(), self.grooming
        cost[flows.f] = np.maximum(cost[flows.f], switching * flows.onward)
        return cost

    def cap_cost(self, most: Fraction) -> Floats:
        """Allow no dearer solution. Returns costs that count the switched units alone."""
        cost, switches = self.instance.cost, self.grooming.f[self.grooming.onward]
        row = self.model.rows("cost", [], "<=", int(most / cost.step))
        row.add(self.b, cost.in_steps[0]).add(switches, cost.in_steps[1])
        return np.isin(np.arange(self.model.column_count), switches).astype(float)

    def _wavelengths(self, x: Values, give_up: Callable[[float], bool]) -> list[Channel] | None:
        instance, pairs = self.instance, self.pairs
        counts = pairs.as_matrix(x[self.b])
        split, w = np.stack([counts, 0 * counts]), instance.wavelengths
        if (channels := assign_wavelengths(split, w, stop=lambda: give_up(0))) is not None:
            return channels
        if balanced(split, 0 * split, split + split[::-1], w, Effort()) is None:
            return None  # W binds, which is for the relaxation with loads to settle

        model = Model("wavelengths")
        b = model.columns("b", [pairs.labels], upper=x[self.b])
        walks = Walks(model, instance, pairs, b)
        engine = Engine(model)
        engine.restrict(b, x[self.b], x[self.b])
        found = engine.solve(watch=give_up).x
        return None if found is None else walks.decode(rounded(found))

    def _flows(self, x: Floats, give_up: Callable[[float], bool]) -> list[Flow] | None:
        whole = rounded(x)
        is_whole = np.allclose(x, whole, rtol=0, atol=1e-6) and not violated_row(self.model, whole)
        if is_whole and self.instance.cost.switching:
            return self.grooming.decode(whole)
        plain = Relaxation(self.instance, loads=False)
        if self.instance.cost.switching:
            engine = Engine(plain.model, mip_abs_gap=harmless_gap(self.instance))
        else:  # any flows would do, and those of x may wander, so take short ones
            engine = Engine(plain.model, cost=plain.priced(1), mip_rel_gap=0.02)
        engine.restrict(plain.b, whole[self.b], whole[self.b])
        start = whole[: plain.model.column_count] if is_whole else None
        found = engine.solve(start, watch=give_up).x
        if found is None or violated_row(plain.model, rounded(found)):
            return None
        return plain.grooming.decode(rounded(found))
