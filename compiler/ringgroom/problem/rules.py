"""The rules that an instance adds to the paper's problem, and the lightpaths that they leave.

A rule has its data in `fields`, its rows in `formulations/rule_rows.py`, and its check in
`verifier/rule_checks.py`. One that only bars some lightpaths needs no rows: it says so here.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ringgroom.problem.fields import InstanceFields, declared
from ringgroom.problem.ring import Ints, path_sums

Mask = NDArray[np.bool_]


def path_metres(instance: InstanceFields) -> Ints:
    """[direction, source, target]: the length of a lightpath. Sums of whole metres are exact."""
    assert instance.span_km
    clockwise = path_sums(np.array([metres(km) for km in instance.span_km]))
    return np.stack([clockwise, clockwise.T])


def metres(km: float) -> int:
    return round(km * 1000)


# By a rule's name: the lightpaths that it allows, as [direction, source, target].
ALLOWED_BY: dict[str, Callable[[InstanceFields], Mask]] = {
    "one_way": lambda _: np.array([True, False])[:, None, None],
    "reach_km": lambda instance: path_metres(instance) <= metres(instance.reach_km or 0),
}


# What is known to hold under each of these says so. A new rule is not among them until checked.
RESTRICTIONS = ("duplex", "one_way", "protected", "reach_km", "transceivers", "hubs", "existing")


def rules_of(instance: InstanceFields) -> list[str]:
    rules = (name for name, about in declared().items() if about.rule)
    return [name for name in rules if getattr(instance, name) is not None]


def holds_under(instance: InstanceFields, *rules: str) -> bool:
    """Whether a heuristic, bound or cut that is known to hold under `rules` may be used here."""
    return all(rule in rules or declared()[rule].passive for rule in rules_of(instance))


def possible_lightpaths(instance: InstanceFields) -> Mask:
    """[direction, source, target]: whether such a lightpath may exist."""
    possible = np.stack([~np.eye(len(instance.nodes), dtype=bool)] * 2)
    for rule in filter(ALLOWED_BY.__contains__, rules_of(instance)):
        possible &= ALLOWED_BY[rule](instance)
    return possible


def switching_sites(instance: InstanceFields) -> Mask:
    """[node]: whether it may switch traffic."""
    return np.array([instance.hubs is None or name in instance.hubs for name in instance.nodes])


def transceiver_limits(instance: InstanceFields, otherwise: int = 1 << 30) -> Ints:
    """[node]: the most lightpaths that may leave it, and the most that may enter."""
    return np.array([(instance.transceivers or {}).get(name, otherwise) for name in instance.nodes])


def transceivers_used(counts: Ints) -> Ints:
    """[node]: by the lightpaths `counts[way, i, j]`."""
    return np.asarray(np.maximum(counts.sum(axis=(0, 1)), counts.sum(axis=(0, 2))))
