"""The formulations, by name."""

from dataclasses import dataclass

import numpy as np

from ringgroom._base.errors import InputError
from ringgroom._base.wording import excerpt
from ringgroom.formulations.grooming.per_demand import DemandFlows
from ringgroom.formulations.grooming.per_source import SourceFlows
from ringgroom.formulations.layers import GroomingLayer, RwaLayer
from ringgroom.formulations.node_pairs import Pairs
from ringgroom.formulations.rule_rows import add_rules, rule_nonzeros
from ringgroom.formulations.rwa.link import Links
from ringgroom.formulations.rwa.misd2 import Misd2
from ringgroom.formulations.rwa.misd4 import Misd4
from ringgroom.formulations.rwa.walks import Walks
from ringgroom.milp.model import Index, Model, Values
from ringgroom.problem.assembly import assemble, disassemble
from ringgroom.problem.instance import Instance, fingerprint
from ringgroom.problem.plan import Plan

LAYERS: dict[str, tuple[type[GroomingLayer], type[RwaLayer]]] = {
    "original": (DemandFlows, Links),
    "misd2": (DemandFlows, Misd2),
    "misd4": (DemandFlows, Misd4),
    "compact": (SourceFlows, Walks),
}


@dataclass(frozen=True)
class Formulation:
    """One instance's model, with the way from a solution of it to a plan, and back."""

    instance: Instance
    model: Model
    grooming: GroomingLayer
    rwa: RwaLayer

    def decode(self, x: Values) -> Plan:
        """The plan in a feasible solution. It drops what is idle, so it may cost less."""
        return assemble(self.instance, self.rwa.decode(x), self.grooming.decode(x))

    def encode(self, plan: Plan) -> Values:
        x = np.zeros(self.model.column_count, np.int64)
        channels, flows = disassemble(plan)
        for source, target, *_ in channels:
            x[self.grooming.b[self.grooming.pairs.index[source, target]]] += 1
        self.rwa.encode(x, channels)
        self.grooming.encode(x, flows)
        return x


def build(instance: Instance, name: str) -> Formulation:
    model, pairs = Model(name, fingerprint(instance, name)), Pairs(instance.n)
    shared = (model, instance, pairs, lightpath_columns(model, instance, pairs))
    grooming_layer, rwa_layer = LAYERS[name]
    grooming, rwa = grooming_layer(*shared), rwa_layer(*shared)
    add_rules(model, instance, pairs, rwa.counts)
    return Formulation(instance, model, grooming, rwa)


def constant_name(instance: Instance, name: str) -> bytes:
    """The column by which a solution shows that it is of this model."""
    return Model(name, fingerprint(instance, name)).constant_column.encode()


def lightpath_columns(model: Model, instance: Instance, pairs: Pairs) -> Index:
    """The virtual topology b_ij, costed as in (3). At most W lightpaths leave a node each way."""
    return model.columns(
        "b", [pairs.labels], upper=2 * instance.wavelengths, cost=instance.cost(1, 0)
    )


def nonzeros(instance: Instance, name: str) -> int:
    if name not in LAYERS:
        raise InputError(
            f"there is no formulation {excerpt(name)}; choose from {', '.join(LAYERS)}"
        )
    return sum(layer.nonzeros(instance) for layer in LAYERS[name]) + rule_nonzeros(instance)
