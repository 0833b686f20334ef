"""Writes a model to a file, in the format that the file's name asks for."""

import gzip
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ringgroom.files import write_chunks
from ringgroom.milp.lp import lp_chunks
from ringgroom.milp.model import Model
from ringgroom.milp.mps import mps_chunks
from ringgroom.milp.records import Chunk

FORMATS: dict[str, Callable[[Model, Sequence[str]], Iterator[Chunk]]] = {
    "mps": mps_chunks,
    "lp": lp_chunks,
}


def write_model(model: Model, path: Path, comments: Sequence[str] = ()) -> None:
    """Write `path`, which ends in .mps or .lp, and then perhaps in .gz."""
    format_ = path.name.removesuffix(".gz").rpartition(".")[2]
    chunks = FORMATS[format_](model, comments)
    write_chunks(
        path, [gzip.compress(b"".join(chunks), 1, mtime=0)] if path.suffix == ".gz" else chunks
    )
