"""Writes a model to a file, in the format that the file's name asks for."""

import os
import struct
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from ringgroom._base.files import atomic_file
from ringgroom.milp.fixed_width import Chunk
from ringgroom.milp.lp import lp_chunks
from ringgroom.milp.model import Model
from ringgroom.milp.mps import mps_chunks

FORMATS: dict[str, Callable[[Model, Sequence[str]], Iterator[Chunk]]] = {
    "mps": mps_chunks,
    "lp": lp_chunks,
}

T = TypeVar("T")
# No name, no time and no system, so that the same model gives the same bytes.
_GZIP_HEADER = b"\x1f\x8b\x08\0\0\0\0\0\x04\xff"
_LAST_BLOCK = b"\x03\0"


def write_model(model: Model, path: Path, comments: Sequence[str] = ()) -> None:
    """Write `path`, which ends in .mps or .lp, and then perhaps in .gz."""
    format_ = path.name.removesuffix(".gz").rpartition(".")[2]
    chunks = FORMATS[format_](model, comments)
    with atomic_file(path) as file:
        for _ in _overlapped(file.write, _gzipped(chunks) if path.suffix == ".gz" else chunks, 1):
            pass


def _gzipped(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """One gzip member, whose chunks are packed apart and so on every core at once."""
    checksum = size = 0

    def checksummed() -> Iterator[Chunk]:
        nonlocal checksum, size
        for chunk in chunks:
            checksum, size = zlib.crc32(chunk, checksum), size + len(chunk)
            yield chunk

    yield _GZIP_HEADER
    yield from _overlapped(_deflated, checksummed(), min(os.cpu_count() or 1, 8))
    yield _LAST_BLOCK + struct.pack("<II", checksum, size % 2**32)


def _deflated(chunk: Chunk) -> bytes:
    # On these files, level 6 saves a fifth of the size and takes five times as long.
    packer = zlib.compressobj(1, wbits=-zlib.MAX_WBITS)
    return packer.compress(chunk) + packer.flush(zlib.Z_SYNC_FLUSH)


def _overlapped(work: Callable[[Chunk], T], chunks: Iterable[Chunk], threads: int) -> Iterator[T]:
    """`map`, with the work on other threads while this one makes the next few chunks."""
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[T]] = deque()
        for chunk in chunks:
            pending.append(pool.submit(work, chunk))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)
