"""From a file or an array to an instance, with an account of what was understood."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from numpy.typing import ArrayLike

from ringgroom._base import limits
from ringgroom._base.errors import InputError
from ringgroom._base.files import StrPath, read_bytes, read_chunks
from ringgroom._base.wording import counted, listed
from ringgroom.inputs.arrays import read_array
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.formats import read_traffic, refuse_options
from ringgroom.inputs.input_file import InputFile
from ringgroom.inputs.instance_json import read_fields
from ringgroom.inputs.read_options import ReadOptions
from ringgroom.inputs.ring_order import ring_order
from ringgroom.inputs.traffic import Traffic
from ringgroom.inputs.units import is_one_way, mirror, whole_units
from ringgroom.inputs.wrong_file_type import refuse_other_files
from ringgroom.problem.fields import flag, settings
from ringgroom.problem.instance import Instance

_log = logging.getLogger("ringgroom")
# The defaults that follow from other fields.
_WORKED_OUT = {"wavelengths": " (enough for a transparent plan)"}


@dataclass(frozen=True)
class Written:
    """An instance, with its demands as they were before we rounded them up.

    `amounts[s][d]` is in units. With `only_units` the source was itself an instance, and what was
    first written is not known.
    """

    instance: Instance
    amounts: Sequence[Sequence[Fraction | int]]
    only_units: bool


def read_written(source: StrPath | ArrayLike | Instance, options: ReadOptions) -> Written:
    if isinstance(source, Instance) and options == ReadOptions():
        return Written(source, source.demands.tolist(), only_units=True)
    label = "the instance" if isinstance(source, Instance) else "the array"
    try:
        if isinstance(source, str | os.PathLike):
            label = str(source)
            traffic = _read_file(Path(source), options)
        else:
            refuse_options(options, "not a file")
            if isinstance(source, Instance):
                traffic = read_fields("an instance", source.to_json())
            else:
                traffic = read_array("a matrix", source)
        traffic.settings |= options.overrides
        written, why = _build(traffic, options)
    except Fault as fault:
        raise fault.of(label) from None
    _report(label, traffic, written.instance, why)
    return written


def _read_file(path: Path, options: ReadOptions) -> Traffic:
    try:
        content = read_bytes(path, limits.MAX_INPUT_BYTES)
    except InputError:
        if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            # A model is often past the limit, and that is not what the user needs to hear.
            refuse_other_files(next(read_chunks(path, limits.MAX_ARCHIVE_BYTES), b""))
        raise
    traffic = read_traffic(InputFile(str(path), content, options))
    stem = Path(path.name.removesuffix(".gz")).stem.encode(errors="replace").decode()
    traffic.settings.setdefault("name", stem[: limits.MAX_NAME_LENGTH].strip() or "ring")
    return traffic


def _build(traffic: Traffic, options: ReadOptions) -> tuple[Written, str]:
    order, why = ring_order(traffic, options.ring)
    if len(order) < 3:
        raise Fault(f"a ring has at least 3 nodes, and this has {len(order)}")
    if traffic.repeats:
        traffic.notes.append(f"summed {counted(len(traffic.repeats), 'repeated pair')}")
    if options.symmetric:
        mirror(traffic)
    elif is_one_way(traffic):
        traffic.notes.append(
            "no pair has traffic both ways (read as written; --symmetric adds the way back)"
        )
    exact, units = whole_units(traffic, options.unit)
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
    assumed = [
        f"{flag(name)} {getattr(instance, name)}{_WORKED_OUT.get(name, '')}"
        for name in sorted(settings(), key=_WORKED_OUT.__contains__)
        if name not in traffic.settings and not (settings()[name].label or settings()[name].rule)
    ]
    notes = list(traffic.notes)
    if assumed:
        notes.append(f"assumed {', '.join(assumed)}")
    if notes:
        line = "; ".join(notes)
        _log.info(f"{line[0].upper()}{line[1:]}.")
