"""Amounts that a file holds, but the ring does not carry."""

from fractions import Fraction

from ringgroom._base.wording import counted, excerpt
from ringgroom.inputs.amounts import shown
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.traffic import Traffic

_RESIDUE = Fraction(1, 10**14)  # of the largest amount: the last digits of a 64-bit float


def drop_non_traffic(traffic: Traffic, *, drop_diagonal: bool) -> None:
    """Drop what arithmetic left where 0 was meant, and if asked, traffic from a node to itself."""
    if not traffic.to_itself and all(x.denominator == 1 for x in traffic.amounts.values()):
        return
    largest = max(traffic.amounts.values(), default=Fraction(0))
    floor = min(largest * _RESIDUE, Fraction(1, 10**6))
    residues = [pair for pair, amount in traffic.amounts.items() if amount < floor]
    if residues:
        example = shown(traffic.amounts[residues[0]], 2)
        count = counted(len(residues), "amount")
        traffic.notes.append(f"read {count} of floating-point noise, such as {example}, as 0")
    for pair in residues:
        del traffic.amounts[pair]
        (traffic.protected or {}).pop(pair, None)
        traffic.circuits.pop(pair, None)

    loops = [loop for loop in traffic.to_itself if loop[1] >= floor]
    if loops and not drop_diagonal:
        node, amount, place = loops[0]
        cause = f"{excerpt(node)} has traffic to itself ({shown(amount)})"
        raise Fault(f"{cause}; make it 0, or give --drop-diagonal to leave out all such", place)
    if loops:
        total = shown(sum((amount for _, amount, _ in loops), Fraction(0)), 12)
        nodes = counted(len({node for node, _, _ in loops}), "node")
        dropped = f"traffic from a node to itself, a total of {total} at {nodes}"
        traffic.notes.append(f"--drop-diagonal left out {dropped}")
        traffic.remark(f"The plan leaves out {dropped}.")
