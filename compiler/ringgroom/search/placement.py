"""Directions and wavelengths for an instance's lightpaths, under its rules."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ringgroom.problem.flows import Flow, lightpaths_for
from ringgroom.problem.instance import Instance
from ringgroom.problem.remaining import existing_channels, remaining
from ringgroom.problem.ring import Channel, Ints
from ringgroom.problem.rules import possible_lightpaths
from ringgroom.search.wavelengths import assign_wavelengths


def place(
    instance: Instance, counts: Ints, flows: Iterable[Flow] | None = None, **effort: Any
) -> list[Channel] | None:
    """Channels for `counts[way, i, j]`. Lightpaths are turned only if the flows still fit."""
    least, most = direction_limits(instance, counts, flows)
    if (counts > most).any():
        return None
    return assign_wavelengths(
        counts,
        instance.wavelengths,
        least=least,
        most=most,
        duplex=bool(instance.duplex),
        pinned=[*existing_channels(instance).values()],
        **effort,
    )


def direction_limits(
    instance: Instance, counts: Ints, flows: Iterable[Flow] | None = None
) -> tuple[Ints, Ints]:
    """The least and the most of each count. Without the flows, protection allows no turn."""
    if instance.protected is None:
        least = remaining(instance).lit
    else:
        least = counts if flows is None else lightpaths_for(instance, flows)[1]
    return least, np.asarray(counts.sum(axis=0) * possible_lightpaths(instance))
