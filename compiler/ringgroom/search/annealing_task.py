"""An instance and its rules, as the plain arrays that the annealer takes."""

import numpy as np

from ringgroom.problem.instance import Instance
from ringgroom.problem.remaining import existing_channels, remaining
from ringgroom.problem.ring import DIRECTIONS, Ints, path_sums, spans
from ringgroom.problem.rules import possible_lightpaths, switching_sites, transceiver_limits
from ringgroom.search.annealing.task import UNLIMITED, Task


def task_of(instance: Instance) -> Task:
    left = remaining(instance)
    demands, copies = left.to_route(instance.duplex)
    new = _free_wavelengths(instance) if instance.existing else UNLIMITED
    return Task(
        demands,
        instance.capacity,
        instance.wavelengths,
        instance.cost(1, 0),
        instance.cost(0, 1),
        least=left.lit,
        most=left.lit + new * possible_lightpaths(instance),
        copies=copies,
        taken=left.taken,
        fixed_cost=instance.cost(0, left.switched),
        duplex=bool(instance.duplex),
        hubs=None if instance.hubs is None else switching_sites(instance),
        transceivers=transceiver_limits(instance) if instance.transceivers else None,
    )


def _free_wavelengths(instance: Instance) -> Ints:
    """[way, i, j]: how many wavelengths no existing lightpath takes anywhere along the path."""
    n = instance.n
    busy: dict[tuple[int, int], Ints] = {}
    for source, target, direction, wavelength in existing_channels(instance).values():
        fibres = busy.setdefault((DIRECTIONS.index(direction), wavelength), np.zeros(n, np.int64))
        fibres[spans(n, source, target, direction)] = 1
    free = np.full((2, n, n), instance.wavelengths)
    for (way, _), fibres in busy.items():
        blocked = path_sums(fibres) > 0
        free[way] -= blocked.T if way else blocked
    return free
