"""The ordered pairs of nodes, which index nearly every row and column."""

from functools import cached_property

import numpy as np

from ringgroom.milp.labels import joined, labels
from ringgroom.problem.ring import Ints


class Pairs:
    """The N(N-1) pairs (i, j) with i != j, by i and then by j. In names, nodes count from 1."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.count = n * (n - 1)
        self.all = np.arange(self.count)
        self.source, self.target = np.nonzero(~np.eye(n, dtype=bool))
        self.node_labels = labels(np.arange(1, n + 1))
        self.labels = joined(self.node_labels[self.source], self.node_labels[self.target])
        self.index = self.as_matrix(self.all)
        self.reverse = self.index[self.target, self.source]
        # [node, k]: the pairs that start at the node, and those that end there.
        self.leaving = self.all.reshape(n, n - 1)
        self.entering = self.reverse[self.leaving]

    @cached_property
    def others(self) -> Ints:
        """[pair, k]: the N - 2 nodes that are not in the pair."""
        nodes = np.arange(self.n)
        outside = (nodes != self.source[:, None]) & (nodes != self.target[:, None])
        return np.nonzero(outside)[1].reshape(self.count, self.n - 2)

    def of(self, matrix: Ints) -> Ints:
        return np.asarray(matrix[self.source, self.target])

    def as_matrix(self, values: Ints) -> Ints:
        matrix = np.zeros((self.n, self.n), np.int64)
        matrix[self.source, self.target] = values
        return matrix
