"""What `--from` carries over: all that the new input and the options leave unsaid."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ringgroom._base.errors import InputError
from ringgroom._base.wording import listed
from ringgroom.inputs.draft import Draft, same_ring
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.ring_order import ring_of_links, ring_order
from ringgroom.inputs.traffic import Traffic
from ringgroom.problem.fields import declared
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan

_NOT_SETTINGS = ("name", "nodes", "demands", "protected", "existing", "derivation")
_OTHER_COST = {"alpha": "prices", "prices": "alpha"}


def order_of(plan: Plan, traffic: Traffic, ring: Sequence[str] | None) -> dict[str, str]:
    """The earlier plan's ring. The order of a table's rows is no claim to another."""
    old = list(plan.instance.nodes)
    if ring is not None:
        order, _ = ring_order(traffic, ring)
        _check_same(old, list(order.values()), "--ring gives")
        rows = {name: row for row, name in order.items()}
        return {rows[name]: name for name in old}
    if not traffic.named:
        if len(traffic.nodes) != len(old):
            raise _other_ring(old, f"the matrix has {len(traffic.nodes)} rows")
        return dict(zip(traffic.nodes, old, strict=True))
    if new := [node for node in traffic.nodes if node not in old]:
        raise _other_ring(old, f"this traffic also has {listed(new)}")
    if traffic.ordered:
        _check_same(old, list(traffic.nodes), "this instance has")
    elif (by_links := ring_of_links(traffic)) and not same_ring(old, by_links[::-1]):
        _check_same(old, by_links, "the links give")
    if idle := [node for node in old if node not in traffic.nodes]:
        traffic.notes.append(f"added {listed(idle)} from the earlier plan, with no traffic")
    return {node: node for node in old}


def carry_over(plan: Plan, draft: Draft, said: set[str]) -> list[str]:
    """Fill in the fields that are not `said`, and give their names."""
    old = plan.instance
    taken = [
        name
        for name in declared()
        if name not in (*_NOT_SETTINGS, *said)
        and _OTHER_COST.get(name) not in said
        and getattr(old, name) is not None
    ]
    if "wavelengths" in taken and _is_as_assumed(old):
        taken.remove("wavelengths")
        draft.notes.append(
            f"the earlier plan's W = {old.wavelengths} is just what is assumed where none is "
            f"given, so it is not kept (if it is a real limit, add --wavelengths {old.wavelengths})"
        )
    draft.settings |= {name: getattr(old, name) for name in taken} | {"existing": plan}
    if "protected" not in said:
        _keep_protection(old, draft)
    return taken


def _keep_protection(old: Instance, draft: Draft) -> None:
    if old.protected is None:
        return
    if not old.demands.any():
        draft.protect(draft.demands)
        draft.notes.append("protected all traffic, as in the earlier plan")
        return
    whole = (old.protected > 0) & (old.demands == 0)
    as_before = np.minimum(draft.demands, old.protected.astype(object))
    draft.protect(np.where(whole, draft.demands, as_before))
    draft.notes.append(
        "kept the earlier plan's protection, so growth is protected only between sites whose "
        "traffic was all protected (a protection column or --protect says otherwise)"
    )


def _is_as_assumed(old: Instance) -> bool:
    """A plan does not record whether its W was given, so this is the best sign that there is."""
    with suppress(InputError):
        return replace(old, wavelengths=None).wavelengths == old.wavelengths  # type: ignore[arg-type]
    return False


def _check_same(old: list[str], new: list[str], who: str) -> None:
    if not same_ring(old, new):
        raise _other_ring(old, f"{who} {listed(new, 40)}")


def _other_ring(old: list[str], but: str) -> Fault:
    return Fault(
        f"the earlier plan is of the ring {listed(old, 40)}, but {but}; --from needs the same "
        "sites in the same clockwise order"
    )
