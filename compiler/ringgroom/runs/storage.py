"""Where the files of a stored run come from. This is the folder; `zips` has the other kind."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from ringgroom._base.errors import InputError, VerificationError

CHUNK = 1 << 20


class Source(Protocol):
    """A file that is there but cannot be trusted raises VerificationError, with its bare name."""

    def names(self) -> list[str]: ...

    def size(self, name: str) -> int | None:
        """The most that `chunks` will yield; None if the file is missing."""

    def chunks(self, name: str) -> Iterator[bytes]: ...

    def on_disk(self, name: str) -> Path: ...


@dataclass(frozen=True)
class FolderSource:
    path: Path

    def names(self) -> list[str]:
        with reading(self.path):
            return [child.name for child in self.path.iterdir()]

    def size(self, name: str) -> int | None:
        with reading(self.path / name):
            try:
                status = (self.path / name).lstat()
            except FileNotFoundError:
                return None
        # A link could lead out of the folder, and a pipe would never end.
        if not stat.S_ISREG(status.st_mode):
            raise VerificationError(f"{name}: is a link or a folder, not a plain file")
        return status.st_size

    def chunks(self, name: str) -> Iterator[bytes]:
        left = self.size(name) or 0
        with reading(self.path / name), (self.path / name).open("rb") as file:
            while chunk := file.read(min(left, CHUNK)):
                left -= len(chunk)
                yield chunk

    def on_disk(self, name: str) -> Path:
        return self.path / name


@contextmanager
def reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None
    except UnicodeError:
        raise InputError(f"{path}: cannot be read: this system cannot spell the name") from None
