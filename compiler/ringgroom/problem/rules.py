"""The rules that an instance adds to the paper's problem, and the lightpaths that they leave.

A rule has its data in `fields`, its rows in `formulations/rule_rows.py`, and its check in
`verifier/rule_checks.py`. One that only bars some lightpaths needs no rows: it says so here.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ringgroom.problem.fields import InstanceFields, declared

Mask = NDArray[np.bool_]

# By a rule's name: the lightpaths that it allows, as [direction, source, target].
ALLOWED_BY: dict[str, Callable[[InstanceFields], Mask]] = {}


def rules_of(instance: InstanceFields) -> list[str]:
    rules = (name for name, about in declared().items() if about.rule)
    return [name for name in rules if getattr(instance, name) is not None]


def holds_under(instance: InstanceFields, *rules: str) -> bool:
    """Whether a heuristic, bound or cut that is known to hold under `rules` may be used here."""
    return set(rules_of(instance)) <= set(rules)


def possible_lightpaths(instance: InstanceFields) -> Mask:
    """[direction, source, target]: whether such a lightpath may exist."""
    possible = np.stack([~np.eye(len(instance.nodes), dtype=bool)] * 2)
    for rule in filter(ALLOWED_BY.__contains__, rules_of(instance)):
        possible &= ALLOWED_BY[rule](instance)
    return possible
