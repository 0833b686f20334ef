"""Bounded reads and atomic writes. Every operating-system failure becomes one of our errors."""

import gzip
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ringgroom._base.errors import InputError, OutputError
from ringgroom._base.limits import MEGABYTE

StrPath = str | os.PathLike[str]

CHUNK = 1 << 20
ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP_MARK = b"\x1f\x8b"


def read_chunks(path: Path, limit: int) -> Iterator[bytes]:
    """Yield a file's content, unpacked if it is gzip, and refuse more than `limit` bytes."""
    too_large = f"the limit for this kind of file is {limit // MEGABYTE:,} MB"
    with reading_from(path), path.open("rb") as file:
        if os.fstat(file.fileno()).st_size > limit:
            raise InputError(f"{path}: the file is too large; {too_large}")
        stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(_GZIP_MARK) else file
        size = 0
        try:
            while chunk := stream.read(CHUNK):
                size += len(chunk)
                if size > limit:
                    raise InputError(f"{path}: the content is too large; {too_large}")
                yield chunk
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"{path}: the gzip data is damaged or cut short ({error})") from None


def is_gzip(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(2) == _GZIP_MARK
    return False


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's whole content, unpacked if it is gzip."""
    if path.is_file():
        # Measure first, so that a small file which unpacks past the limit costs no memory.
        for _ in read_chunks(path, limit):
            pass
    return b"".join(read_chunks(path, limit))


def is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


@contextmanager
def reading_from(path: Path) -> Iterator[None]:
    """Report a failure of the file system as an error that names `path`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None
    except UnicodeError:
        raise InputError(f"{path}: cannot be read: this system cannot spell the name") from None


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Report a failure of the file system as an error that names `path`."""
    try:
        yield
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {error.strerror or error}") from None


@contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes the name `path` only once it is whole."""
    partial = path.parent / f".{os.urandom(6).hex()}.partial"
    try:
        with writing_to(path):
            if path.exists() and not path.is_file():  # the rename would replace even /dev/null
                raise OutputError(f"{path}: cannot be written: a folder or a device has this name")
            path.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("xb") as file:
                yield file
            partial.replace(path)
    finally:
        with suppress(OSError):
            partial.unlink()


def write_chunks(path: Path, chunks: Iterable[bytes | memoryview]) -> None:
    with atomic_file(path) as file:
        file.writelines(chunks)


def write_text(path: Path, text: str) -> None:
    write_chunks(path, [text.encode()])
