"""From a file or an array to an instance, with an account of what was understood."""

import csv
import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ringgroom._base import limits
from ringgroom._base.errors import InputError
from ringgroom._base.files import StrPath, read_bytes, read_chunks
from ringgroom._base.wording import counted, listed
from ringgroom.inputs.amounts import parse_unit
from ringgroom.inputs.arrays import read_array
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.formats import read_source, refuse_options
from ringgroom.inputs.input_file import Source
from ringgroom.inputs.instance_json import read_fields
from ringgroom.inputs.ring_order import ring_order
from ringgroom.inputs.traffic import Traffic
from ringgroom.inputs.units import is_one_way, mirror, whole_units
from ringgroom.inputs.wrong_file_type import refuse_other_files
from ringgroom.problem.fields import flag, settings
from ringgroom.problem.instance import Instance

_log = logging.getLogger("ringgroom")


@dataclass(frozen=True)
class Written:
    """An instance, with its demands as they were before we rounded them up.

    `amounts[s][d]` is in units. With `only_units` the source was itself an instance, and what was
    first written is not known.
    """

    instance: Instance
    amounts: Sequence[Sequence[Fraction | int]]
    only_units: bool


def read_instance(source: StrPath | ArrayLike | Instance, **options: Any) -> Instance:
    """The public `read_instance`, for all but model files and runs."""
    return read_written(source, **options).instance


def read_written(
    source: StrPath | ArrayLike | Instance,
    *,
    unit: str | float | Decimal | Fraction | None = None,
    ring: Sequence[str] | None = None,
    symmetric: bool = False,
    sheet: str | int | None = None,
    layer: str | int | None = None,
    **overrides: Any,
) -> Written:
    given = _checked(overrides)
    size = None if unit is None else parse_unit(unit)
    names = None if ring is None else _ring_names(ring)
    options = given or symmetric or any(x is not None for x in (unit, ring, sheet, layer))
    if isinstance(source, Instance) and not options:
        return Written(source, source.demands.tolist(), only_units=True)
    label = "the instance" if isinstance(source, Instance) else "the array"
    try:
        if isinstance(source, str | os.PathLike):
            label = str(source)
            traffic = _read_file(Path(source), sheet, layer)
        else:
            refuse_options("not a file", sheet, layer)
            if isinstance(source, Instance):
                traffic = read_fields("an instance", source.to_json())
            else:
                traffic = read_array("a matrix", source)
        traffic.settings |= given
        written, why = _build(traffic, size, names, symmetric)
    except Fault as fault:
        raise fault.of(label) from None
    _report(label, traffic, written.instance, why)
    return written


def _checked(overrides: dict[str, Any]) -> dict[str, Any]:
    """Check the options first, so that the file is not blamed for them."""
    for name in overrides.keys() - settings():
        raise TypeError(f"read_instance() got an unexpected keyword argument {name!r}")
    given = {name: value for name, value in overrides.items() if value is not None}
    return {name: settings()[name].check(value, flag(name)) for name, value in given.items()}


def _ring_names(ring: Sequence[str]) -> list[str]:
    if isinstance(ring, str):  # as in CSV, a name with a comma goes in double quotes
        ring = next(csv.reader([" ".join(ring.splitlines())], skipinitialspace=True))
    names = [str(name).strip() for name in ring]
    if not all(names) or not 3 <= len(names) <= limits.MAX_NODES:
        raise InputError(f"--ring should be 3 to {limits.MAX_NODES} node names, such as A,B,C")
    return names


def _read_file(path: Path, sheet: str | int | None, layer: str | int | None) -> Traffic:
    try:
        content = read_bytes(path, limits.MAX_INPUT_BYTES)
    except InputError:
        if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            # A model is often past the limit, and that is not what the user needs to hear.
            refuse_other_files(next(read_chunks(path, limits.MAX_ARCHIVE_BYTES), b""))
        raise
    sheet, layer = (None if part is None else str(part) for part in (sheet, layer))
    traffic = read_source(Source(str(path), content, sheet, layer))
    stem = Path(path.name.removesuffix(".gz")).stem.encode(errors="replace").decode()
    traffic.settings.setdefault("name", stem[: limits.MAX_NAME_LENGTH].strip() or "ring")
    return traffic


def _build(
    traffic: Traffic, unit: Fraction | None, ring: list[str] | None, symmetric: bool
) -> tuple[Written, str]:
    order, why = ring_order(traffic, ring)
    if len(order) < 3:
        raise Fault(f"a ring has at least 3 nodes, and this has {len(order)}")
    if traffic.repeats:
        traffic.notes.append(f"summed {counted(len(traffic.repeats), 'repeated pair')}")
    if symmetric:
        mirror(traffic)
    elif is_one_way(traffic):
        traffic.notes.append(
            "no pair has traffic both ways (read as written; --symmetric adds the way back)"
        )
    exact, units = whole_units(traffic, unit)
    amounts = [[exact.get((source, target), 0) for target in order] for source in order]
    demands = [[units.get((source, target), 0) for target in order] for source in order]
    try:
        instance = Instance(demands, nodes=list(order.values()), **traffic.settings)
    except InputError as error:
        raise Fault(str(error)) from None
    return Written(instance, amounts, traffic.in_units), why


def _report(label: str, traffic: Traffic, instance: Instance, why: str) -> None:
    _log.info(
        f"{label}: read {traffic.kind} with {instance.n} nodes and "
        f"{counted(instance.total_demand, 'unit')} of traffic. "
        f"Ring order: {listed(instance.nodes, 64)} ({why})."
    )
    defaults = {
        "capacity": f"--capacity {instance.capacity}",
        "alpha": f"--alpha {instance.alpha}",
        "wavelengths": f"--wavelengths {instance.wavelengths} (enough with no switching)",
    }
    notes = list(traffic.notes)
    if assumed := [text for key, text in defaults.items() if key not in traffic.settings]:
        notes.append(f"assumed {', '.join(assumed)}")
    if notes:
        line = "; ".join(notes)
        _log.info(f"{line[0].upper()}{line[1:]}.")
