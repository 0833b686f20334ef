"""From a file or an array to an instance."""

import csv
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ringgroom import limits
from ringgroom.documents import parse_document
from ringgroom.files import StrPath, read_bytes
from ringgroom.instance import FIELDS, Instance


def read_instance(
    source: StrPath | ArrayLike | Instance,
    *,
    wavelengths: int | None = None,
    capacity: int | None = None,
    alpha: float | None = None,
    name: str | None = None,
    unit: str | float | Decimal | Fraction | None = None,
    ring: Sequence[str] | None = None,
    symmetric: bool = False,
    sheet: str | int | None = None,
    layer: str | int | None = None,
) -> Instance:
    fields: dict[str, Any] = {"demands": source}
    if isinstance(source, Instance):
        fields = source.to_json()
    elif isinstance(source, str | Path):
        content = read_bytes(Path(source), limits.MAX_INPUT_BYTES)
        if content.lstrip().startswith(b"{"):
            fields = parse_document(content, str(source))
            fields = fields.get("instance", fields)
        else:
            header, *rows = csv.reader(content.decode().splitlines())
            fields = {"nodes": header[1:], "demands": [list(map(int, row[1:])) for row in rows]}
        fields.setdefault("name", Path(source).stem)
    given = {"wavelengths": wavelengths, "capacity": capacity, "alpha": alpha, "name": name}
    fields |= {key: value for key, value in given.items() if value is not None}
    return Instance(**{key: fields[key] for key in FIELDS if key in fields})
