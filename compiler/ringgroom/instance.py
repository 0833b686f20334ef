"""The problem: a ring, its traffic, and what a plan costs."""

import numbers
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ringgroom import limits
from ringgroom.colouring import balance, colour, wavelengths_used
from ringgroom.cost import Cost
from ringgroom.documents import Document, check_format, excerpt, format_document
from ringgroom.errors import InputError
from ringgroom.files import StrPath, write_text
from ringgroom.ring import Ints, fibre_loads

FORMAT, FORMAT_VERSION = "ringgroom-instance", 1
DEFAULT_CAPACITY, DEFAULT_ALPHA = 16, 0.5
FIELDS = ("name", "nodes", "wavelengths", "capacity", "alpha", "demands")


@dataclass(frozen=True, init=False, eq=False)
class Instance:
    """A ring with `nodes` in clockwise order, and `demands[s][d]` whole units from s to d.

    Each fibre has `wavelengths` wavelengths of `capacity` units. A plan costs `alpha` for each
    lightpath and `1 - alpha` each time a unit is switched. Without `wavelengths`, there are
    enough to carry every demand directly. Without `nodes`, they are N1, N2, and so on.
    """

    demands: Ints
    nodes: tuple[str, ...]
    wavelengths: int
    capacity: int
    alpha: float
    name: str

    def __init__(
        self,
        demands: ArrayLike,
        *,
        nodes: Sequence[str] | None = None,
        wavelengths: int | None = None,
        capacity: int = DEFAULT_CAPACITY,
        alpha: float = DEFAULT_ALPHA,
        name: str = "ring",
    ) -> None:
        rows = _square_rows(demands)
        names = _node_names(nodes, len(rows))
        vars(self).update(
            demands=_amounts(rows, names),
            nodes=names,
            capacity=whole_number(capacity, "capacity", 1, limits.MAX_CAPACITY),
            alpha=_weight(alpha),
            name=_text(name, "the name"),
        )
        direct = self.direct_lightpaths
        if direct.sum() > limits.MAX_DIRECT_LIGHTPATHS:
            raise InputError(
                f"the traffic fills {direct.sum():,} direct lightpaths of {self.capacity} units, "
                f"and the limit is {limits.MAX_DIRECT_LIGHTPATHS:,}; check --unit and --capacity"
            )
        if wavelengths is None:
            wavelengths = _enough_wavelengths(direct)
        most = limits.MAX_WAVELENGTHS
        vars(self).update(wavelengths=whole_number(wavelengths, "wavelengths", 1, most))

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def total_demand(self) -> int:
        return int(self.demands.sum())

    @property
    def direct_lightpaths(self) -> Ints:
        """[s, d]: the lightpaths that would carry the demand with no switching."""
        return -(-self.demands // self.capacity)

    @property
    def cost(self) -> Cost:
        """Equation (3): `cost(lightpaths, switched)` is what a plan with so many of each costs."""
        return Cost.weighted(self.alpha)

    def to_json(self) -> Document:
        fields = {field: getattr(self, field) for field in FIELDS}
        lists = {"nodes": list(self.nodes), "demands": self.demands.tolist()}
        return {"format": FORMAT, "version": FORMAT_VERSION} | fields | lists

    def save(self, path: StrPath) -> None:
        write_text(Path(path), format_document(self.to_json()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash((self.name, self.nodes, self.demands.tobytes()))


def stored_instance(document: object, place: str) -> Instance:
    """The instance inside a plan or a model file, where nothing may be left to a default."""
    if not isinstance(document, dict):
        raise InputError(f"{place}: the instance should be a JSON object")
    check_format(document, FORMAT, FORMAT_VERSION, place)
    if missing := [field for field in FIELDS if document.get(field) is None]:
        raise InputError(f'{place}: the instance has no "{missing[0]}"')
    try:
        return Instance(**{field: document[field] for field in FIELDS})
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def whole_number(value: Any, what: str, low: int, high: int) -> int:
    if not (_is_number(value) and low <= value <= high and value == int(value)):
        raise InputError(
            f"{what} should be a whole number from {low:,} to {high:,}, not {excerpt(value)}"
        )
    return int(value)


def _enough_wavelengths(direct: Ints) -> int:
    clockwise = balance(direct)
    if (needed := fibre_loads(clockwise, direct - clockwise).max()) > limits.MAX_WAVELENGTHS:
        raise InputError(
            f"the traffic needs about {needed:,} wavelengths, and the limit is "
            f"{limits.MAX_WAVELENGTHS:,}; check --unit and --capacity"
        )
    return max(1, wavelengths_used(colour(direct, clockwise)))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | numbers.Real) and not isinstance(value, bool)


def _weight(alpha: Any) -> float:
    if not (_is_number(alpha) and 0 <= alpha <= 1):
        raise InputError(f"alpha should be a number from 0 to 1, not {excerpt(alpha)}")
    return abs(float(alpha))  # -0.0 is 0


def _text(value: object, what: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{what} should be some text, not {excerpt(value)}")
    if len(value) > limits.MAX_NAME_LENGTH:
        raise InputError(f"{what} is longer than the limit of {limits.MAX_NAME_LENGTH} characters")
    if any(char == "\0" or "\ud800" <= char <= "\udfff" for char in value):
        raise InputError(f"{what} holds bytes that are not text: {excerpt(value)}")
    return str(value)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _square_rows(demands: Any) -> list[list[object]]:
    if hasattr(demands, "__array__"):
        demands = np.asarray(demands)
    if not _is_list(demands):
        raise InputError(f"demands should be a square matrix, not {excerpt(demands)}")
    n = len(demands)
    if not 3 <= n <= limits.MAX_NODES:
        raise InputError(f"a ring has 3 to {limits.MAX_NODES} nodes, and demands has {n:,} rows")
    for number, row in enumerate(demands, 1):
        if not _is_list(row) or len(row) != n:
            raise InputError(f"row {number} of demands should be a list of {n} amounts")
    return [row.tolist() if isinstance(row, np.ndarray) else list(row) for row in demands]


def _node_names(nodes: Sequence[str] | None, n: int) -> tuple[str, ...]:
    if nodes is None:
        return tuple(f"N{number}" for number in range(1, n + 1))
    if not _is_list(nodes) or len(nodes) != n:
        raise InputError(f"nodes should be a list of {n} names, one for each row of demands")
    names = tuple(_text(name, f"the name of node {k}") for k, name in enumerate(nodes, 1))
    [(name, count)] = Counter(names).most_common(1)
    if count > 1:
        raise InputError(f"the node name {excerpt(name)} is used {count} times")
    return names


def _amounts(rows: list[list[object]], nodes: tuple[str, ...]) -> Ints:
    amounts = np.array(
        [
            [
                whole_number(amount, f"the demand from {source} to {target}", 0, limits.MAX_AMOUNT)
                for target, amount in zip(nodes, row, strict=True)
            ]
            for source, row in zip(nodes, rows, strict=True)
        ],
        dtype=np.int64,
    )
    if amounts.diagonal().any():
        node = nodes[amounts.diagonal().argmax()]
        raise InputError(f"{node} has traffic to itself; the diagonal of demands should be 0")
    amounts.flags.writeable = False
    return amounts
