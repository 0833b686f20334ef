"""An instance from wherever one is kept: a traffic file, a model's header, or a stored run."""

import os
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ringgroom import inputs
from ringgroom._base.files import StrPath
from ringgroom.formulations.model_header import read_header
from ringgroom.milp.model_signature import model_format
from ringgroom.problem.instance import Instance
from ringgroom.runs import is_run, open_run

Source = Instance | StrPath | ArrayLike
Written = inputs.Written


def read_instance(
    source: Source,
    *,
    unit: str | float | Decimal | Fraction | None = None,
    ring: Sequence[str] | None = None,
    symmetric: bool = False,
    sheet: str | int | None = None,
    layer: str | int | None = None,
    **settings: Any,
) -> Instance:
    """Read a traffic file of any supported format, a square array, a model file or a run.

    `settings` are fields of `Instance`, such as `wavelengths` or `alpha`, and override the source.
    Amounts are divided by `unit` and rounded up, exactly. `ring` names the nodes in clockwise
    order. `symmetric` copies each one-way demand to the opposite direction; a pair given both ways
    must agree. `sheet` and `layer` choose a part of an xlsx or a Net2Plan file.

    What was understood and assumed goes to the logger "ringgroom", at level INFO. Whatever is
    wrong or ambiguous raises `InputError`.
    """
    reading = {"unit": unit, "ring": ring, "symmetric": symmetric, "sheet": sheet, "layer": layer}
    return read_written(source, **reading, **settings).instance


def read_written(source: Source, **options: Any) -> Written:
    """As `read_instance`, but with the amounts before rounding, for those who scale them."""
    if isinstance(source, str | os.PathLike):
        source = _stored(Path(source)) or source
    return inputs.read_written(source, inputs.ReadOptions.checked(**options))


def is_model_file(source: object) -> bool:
    # Only a regular file is looked into: a pipe can be read just once.
    return (
        isinstance(source, str | os.PathLike)
        and os.path.isfile(source)  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        and model_format(Path(source)) is not None
    )


def _stored(path: Path) -> Instance | None:
    if is_run(path):
        with open_run(path) as run:
            instance = run.instance()
            run.check_whole()
            return instance
    header = read_header(path) if is_model_file(path) else None
    return header[0] if header else None
