"""The paper's grooming layer, equations (16) to (22): one flow for each demand."""

from itertools import pairwise

import numpy as np

from ringgroom.formulations.grooming.flow_paths import split_flow
from ringgroom.formulations.layers import GroomingLayer, Incidence
from ringgroom.milp.model import Values
from ringgroom.problem.assembly import Flow
from ringgroom.problem.instance import Instance


class DemandFlows(GroomingLayer):
    """t[sd, ij] units of the demand from s to d ride the lightpaths from i to j."""

    def build(self) -> None:
        instance, pairs = self.instance, self.pairs
        self.demand = pairs.of(instance.demands)
        # (3): each hop of each unit costs 1 - alpha, and the constant takes back the first hop.
        self.t = self.model.columns(
            "t", [pairs.labels, pairs.labels], upper=self.demand[:, None], cost=instance.cost(0, 1)
        )
        self.model.constant = instance.cost(0, -instance.total_demand)
        self._capacity()
        self._delivery()

    def _capacity(self) -> None:
        """(16) and (17): the traffic from i to j fits on its lightpaths, and needs them."""
        rows, ij, c = self.model.rows, [self.pairs.labels], self.instance.capacity
        rows("cap", ij, "<=").add(self.t.T).add(self.b, -c)  # (16)
        rows("fill", ij, ">=", -c).add(self.t.T).add(self.b, -c)  # (17)

    def _delivery(self) -> None:
        """(18) to (22): each demand flows from s to d. The paper misprints (19): t_ij for t_sj."""
        rows, pairs, sd = self.model.rows, self.pairs, [self.pairs.labels]
        t = Incidence.of(pairs, self.t[:, pairs.leaving], self.t[:, pairs.entering])
        rows("relay", [t.others], "=").add(t.out_of_others).add(t.into_others, -1)  # (18)
        rows("send", sd, "=", self.demand).add(t.out_of_source)  # (19)
        rows("noback", sd, "=").add(t.into_source)  # (20)
        rows("nopast", sd, "=").add(t.out_of_target)  # (21)
        rows("receive", sd, "=", self.demand).add(t.into_target)  # (22)

    @classmethod
    def nonzeros(cls, instance: Instance) -> int:
        pairs = instance.n * (instance.n - 1)
        return 4 * pairs * pairs + 2 * pairs

    def decode(self, x: Values) -> list[Flow]:
        source, target = self.pairs.source.tolist(), self.pairs.target.tolist()
        flows: list[Flow] = []
        for sd, units in enumerate(x[self.t]):
            arcs = [(source[ij], target[ij], int(units[ij])) for ij in np.flatnonzero(units)]
            flows += split_flow(source[sd], arcs, {target[sd]: int(self.demand[sd])})
        return flows

    def encode(self, x: Values, flows: list[Flow]) -> None:
        pair = self.pairs.index
        for stops, units in flows:
            for hop in pairwise(stops):
                x[self.t[pair[stops[0], stops[-1]], pair[hop]]] += units
