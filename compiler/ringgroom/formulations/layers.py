"""A formulation is a grooming layer plus an RWA layer, joined by the virtual topology, b_ij."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from ringgroom.formulations.node_pairs import Pairs
from ringgroom.milp.labels import Labels, joined
from ringgroom.milp.model import Index, Model, Values
from ringgroom.problem.assembly import Flow
from ringgroom.problem.instance import Instance
from ringgroom.problem.ring import Channel


class Layer(ABC):
    """Making a layer adds its columns and rows to the model."""

    def __init__(self, model: Model, instance: Instance, pairs: Pairs, b: Index) -> None:
        self.model, self.instance, self.pairs, self.b = model, instance, pairs, b
        self.build()

    @abstractmethod
    def build(self) -> None: ...

    @classmethod
    @abstractmethod
    def nonzeros(cls, instance: Instance) -> int:
        """How many nonzeros `build` adds, known without building."""


class GroomingLayer(Layer):
    """Routes the demands over b_ij lightpaths."""

    @abstractmethod
    def decode(self, x: Values) -> list[Flow]: ...

    @abstractmethod
    def encode(self, x: Values, flows: list[Flow]) -> None: ...


class RwaLayer(Layer):
    """Gives each of the b_ij lightpaths a direction and a wavelength."""

    counts: Index  # [direction, pair]: the columns that count lightpaths

    @abstractmethod
    def decode(self, x: Values) -> list[Channel]: ...

    @abstractmethod
    def encode(self, x: Values, channels: list[Channel]) -> None: ...


class Incidence(NamedTuple):
    """The columns of each pair's flow that leave, or enter, its source, target and other nodes."""

    out_of_source: Index
    into_source: Index
    out_of_target: Index
    into_target: Index
    out_of_others: Index
    into_others: Index
    others: Labels

    @classmethod
    def of(cls, pairs: Pairs, leaving: Index, entering: Index) -> "Incidence":
        """From the columns that leave and that enter, both indexed [pair, node, ...]."""
        places = [
            (pairs.all, pairs.source),
            (pairs.all, pairs.target),
            (pairs.all[:, None], pairs.others),
        ]
        columns = [side[place] for place in places for side in (leaving, entering)]
        return cls(*columns, joined(pairs.labels[:, None], pairs.node_labels[pairs.others]))  # type: ignore[call-arg]
