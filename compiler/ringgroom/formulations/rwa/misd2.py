"""MISD-2: one column for each possible MIS in each direction."""

import numpy as np

from ringgroom.formulations.node_pairs import Pairs
from ringgroom.formulations.rwa.bitmasks import arcs_in, mask_of, nodes_of
from ringgroom.formulations.rwa.independent_sets import IndependentSets, Mis
from ringgroom.milp.labels import labels
from ringgroom.milp.model import Values


class Misd2(IndependentSets):
    """v[way, m] wavelengths are filled as the MIS m, of which there are 2^N - N - 1."""

    def build_sets(self, pairs: Pairs, w: int) -> None:
        masks = np.arange(1 << pairs.n)
        self.masks = masks[np.bitwise_count(masks) >= 2]
        self.v = self.model.columns("v", [self.ways, labels(self.masks)], upper=w)
        holder, arcs = arcs_in(self.masks, pairs)
        self.cover(arcs, self.v.take(holder, axis=1))  # (24)
        self.limit(self.v)  # (25)

    @classmethod
    def nonzeros_each_way(cls, n: int) -> int:
        sets, arcs = (1 << n) - n - 1, (n << (n - 1)) - n
        return sets + arcs

    def decode_sets(self, x: Values, way: int) -> list[Mis]:
        return [nodes_of(mask) for mask in self.masks.repeat(x[self.v[way]]).tolist()]

    def encode_set(self, x: Values, way: int, nodes: Mis) -> None:
        x[self.v[way, np.searchsorted(self.masks, mask_of(nodes))]] += 1
