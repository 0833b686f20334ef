"""The formulations, by name."""

import hashlib
from dataclasses import dataclass

import numpy as np

from ringgroom.assembly import assemble, disassemble
from ringgroom.documents import excerpt
from ringgroom.errors import InputError, ModelTooLargeError
from ringgroom.formulations.grooming import DemandFlows
from ringgroom.formulations.layers import GroomingLayer, WavelengthLayer
from ringgroom.formulations.link import Links
from ringgroom.formulations.misd2 import Misd2
from ringgroom.formulations.misd4 import Misd4
from ringgroom.formulations.pairs import Pairs
from ringgroom.formulations.relays import Relays
from ringgroom.formulations.walks import Walks
from ringgroom.instance import Instance
from ringgroom.limits import DEFAULT_MAX_NONZEROS
from ringgroom.milp.model import Index, Model, Values
from ringgroom.plan import Plan

LAYERS: dict[str, tuple[type[GroomingLayer], type[WavelengthLayer]]] = {
    "original": (DemandFlows, Links),
    "misd2": (DemandFlows, Misd2),
    "misd4": (DemandFlows, Misd4),
    "compact": (Relays, Walks),
}
_MOST_INDEXED = 2**31 - 1


@dataclass(frozen=True)
class Formulation:
    """One instance's model, with the way from a point of it to a plan, and back."""

    instance: Instance
    model: Model
    grooming: GroomingLayer
    wavelengths: WavelengthLayer

    def decode(self, x: Values) -> Plan:
        """The plan at a feasible point. It drops what is idle, so it may cost less."""
        return assemble(self.instance, self.wavelengths.decode(x), self.grooming.decode(x))

    def encode(self, plan: Plan) -> Values:
        x = np.zeros(self.model.column_count, np.int64)
        channels, flows = disassemble(plan)
        for source, target, *_ in channels:
            x[self.grooming.b[self.grooming.pairs.index[source, target]]] += 1
        self.wavelengths.encode(x, channels)
        self.grooming.encode(x, flows)
        return x


def build(instance: Instance, name: str, max_nonzeros: int = DEFAULT_MAX_NONZEROS) -> Formulation:
    check_size(instance, name, max_nonzeros)
    model, pairs = Model(name, fingerprint(instance, name)), Pairs(instance.n)
    shared = (model, instance, pairs, lightpath_columns(model, instance, pairs))
    grooming, wavelengths = LAYERS[name]
    return Formulation(instance, model, grooming(*shared), wavelengths(*shared))


def fingerprint(instance: Instance, name: str) -> str:
    """Twelve hex digits of all that a model depends on. The nodes' names are no part of that."""
    settings = f"{name} {instance.wavelengths} {instance.capacity} {instance.alpha!r} "
    digest = hashlib.sha256(settings.encode() + instance.demands.astype("<i8").tobytes())
    return digest.hexdigest()[:12]


def constant_name(instance: Instance, name: str) -> bytes:
    """The column by which a solution shows that it is of this model."""
    return Model(name, fingerprint(instance, name)).constant_column.encode()


def lightpath_columns(model: Model, instance: Instance, pairs: Pairs) -> Index:
    """b_ij, with its cost in (3). At most W lightpaths leave a node each way."""
    return model.columns("b", [pairs.labels], upper=2 * instance.wavelengths, cost=instance.alpha)


def nonzeros(instance: Instance, name: str) -> int:
    if name not in LAYERS:
        raise InputError(
            f"there is no formulation {excerpt(name)}; choose from {', '.join(LAYERS)}"
        )
    return sum(layer.nonzeros(instance) for layer in LAYERS[name])


def fits(instance: Instance, name: str, max_nonzeros: int) -> bool:
    return nonzeros(instance, name) <= min(max_nonzeros, _MOST_INDEXED)


def check_size(instance: Instance, name: str, max_nonzeros: int) -> None:
    if fits(instance, name, max_nonzeros):
        return
    smallest = min(LAYERS, key=lambda other: nonzeros(instance, other))
    fitting = [other for other in LAYERS if fits(instance, other, max_nonzeros)]
    advice = (
        f"these fit: {', '.join(fitting)}"
        if fitting
        else f"none fits; the smallest is {smallest}, with {nonzeros(instance, smallest):,}"
    )
    raise ModelTooLargeError(f"{describe_excess(instance, name, max_nonzeros)}; {advice}")


def describe_excess(instance: Instance, name: str, max_nonzeros: int) -> str:
    size = nonzeros(instance, name)
    amount = f"{size:,}" if size < 10**15 else f"{size:.1e}"
    limit = min(max_nonzeros, _MOST_INDEXED)
    return f"{name} would have {amount} nonzeros, and the limit (--max-nonzeros) is {limit:,}"
