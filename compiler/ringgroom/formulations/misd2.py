"""MISD-2: one column for each possible round in each direction."""

import numpy as np

from ringgroom.formulations.masks import arcs_in, mask_of, nodes_of
from ringgroom.formulations.pairs import Pairs
from ringgroom.formulations.rounds import BOTH_WAYS, Round, Rounds
from ringgroom.milp.model import Values
from ringgroom.milp.names import labels


class Misd2(Rounds):
    """v[way, m] wavelengths are filled as the round m, of which there are 2^N - N - 1."""

    def build_rounds(self, pairs: Pairs, w: int) -> None:
        masks = np.arange(1 << pairs.n)
        self.masks = masks[np.bitwise_count(masks) >= 2]
        self.v = self.model.columns("v", [BOTH_WAYS, labels(self.masks)], upper=w)
        holder, arcs = arcs_in(self.masks, pairs)
        self.cover(arcs, self.v.take(holder, axis=1))  # (24)
        self.limit(self.v)  # (25)

    @classmethod
    def nonzeros_each_way(cls, n: int) -> int:
        rounds, arcs = (1 << n) - n - 1, (n << (n - 1)) - n
        return rounds + arcs

    def decode_rounds(self, x: Values, way: int) -> list[Round]:
        return [nodes_of(mask) for mask in self.masks.repeat(x[self.v[way]]).tolist()]

    def encode_round(self, x: Values, way: int, nodes: Round) -> None:
        x[self.v[way, np.searchsorted(self.masks, mask_of(nodes))]] += 1
