"""A model in the whole numbers that CP-SAT takes."""

from dataclasses import dataclass
from fractions import Fraction
from math import floor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringgroom.solvers.highs.model_diff import Listing

_ROOM = 2**50  # CP-SAT states costs and bounds as floats, which are exact well past this
_NO_SIDE = 2**63 - 1
_FOR_NO_BOUND = 10**9


@dataclass(frozen=True)
class WholeModel:
    """The objective is `unit` times `costs`, or if `rounded` a little more than that.

    `capped` says that a column had no bound and was given one, which ours never need.
    """

    listing: Listing
    bounds: NDArray[np.int64]
    costs: NDArray[np.int64]
    unit: Fraction
    rounded: bool
    capped: bool

    def fill(self, proto: Any) -> None:
        for domain in self.bounds.T.tolist():
            proto.variables.add().domain.extend(domain)
        matrix = self.listing.matrix.tocsr().astype(np.int64)
        starts = matrix.indptr.tolist()
        for row, (lower, upper) in enumerate(self.listing.row_bounds.T.tolist()):
            linear, part = proto.constraints.add().linear, slice(starts[row], starts[row + 1])
            linear.vars.extend(matrix.indices[part].tolist())
            linear.coeffs.extend(matrix.data[part].tolist())
            linear.domain.extend([int(max(lower, -_NO_SIDE - 1)), int(min(upper, _NO_SIDE))])
        costed = np.flatnonzero(self.costs)
        proto.objective.vars.extend(costed.tolist())
        proto.objective.coeffs.extend(self.costs[costed].tolist())

    def cost(self, values: list[int]) -> float:
        if self.rounded:
            return float(self.listing.columns[0] @ values)
        return float(self.unit * int(self.costs @ values))


def in_whole_numbers(listing: Listing, cost_step: Fraction) -> WholeModel:
    """Raises ValueError for a model that is not all-integer."""
    cost, lower, upper, kind = listing.columns
    if listing.offset or not listing.minimises:
        raise ValueError("the objective should be minimised, and have no constant term")
    if (loose := (kind != 1) & (lower != upper)).any():
        name = listing.column_names[loose.argmax()].decode(errors="replace")
        raise ValueError(f"it takes only integer columns, and {name} is not one")
    bounds = listing.columns[1:3]
    for numbers in (listing.matrix.data, listing.row_bounds, bounds):
        if (odd := numbers[numbers != np.rint(numbers)]).size:
            raise ValueError(f"it takes only whole numbers in rows and bounds, not {odd[0]}")
    capped = bool(np.isinf(bounds).any())
    bounds = np.nan_to_num(bounds, posinf=_FOR_NO_BOUND, neginf=-_FOR_NO_BOUND)

    distinct, places = np.unique(cost, return_inverse=True)
    prices = [Fraction(each) for each in distinct.tolist()]
    reach = Fraction(abs(cost) @ abs(bounds).max(axis=0, initial=1))
    unit, costs = cost_step, [round(price / cost_step) for price in prices]
    rounded = reach / unit > _ROOM or [float(each * unit) for each in costs] != prices
    if rounded:  # downwards, past the float's own error, so that a lower bound stays one
        unit = reach / _ROOM
        costs = [floor((price - abs(price) / 2**52) / unit) for price in prices]
    whole = np.array(costs, np.int64)[places]
    return WholeModel(listing, bounds.astype(np.int64), whole, unit, rounded, capped)
