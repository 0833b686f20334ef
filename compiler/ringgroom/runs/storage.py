"""Where the files of a stored run lie. This is the folder; `zip_storage` has the other kind."""

import stat
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path

from ringgroom._base.errors import VerificationError
from ringgroom._base.files import CHUNK, reading_from
from ringgroom.runs.manifest import check_sizes


class DamagedFileError(VerificationError):
    """A file of a run cannot be trusted. The message has its bare name; `open_run` adds the run."""


class Storage(ABC):
    def __init__(self, path: Path) -> None:
        self.path = path

    @abstractmethod
    def names(self) -> list[str]: ...

    @abstractmethod
    def size(self, name: str) -> int:
        """The most that `chunks` will yield. Refuses a file that is missing, or not plain."""

    @abstractmethod
    def chunks(self, name: str) -> Iterator[bytes]: ...

    @abstractmethod
    def on_disk(self, name: str) -> Path: ...

    def read(self, name: str) -> bytes:
        check_sizes({name: self.size(name)}, str(self.path))
        return b"".join(self.chunks(name))


class FolderStorage(Storage):
    def names(self) -> list[str]:
        with reading_from(self.path):
            return [child.name for child in self.path.iterdir()]

    def size(self, name: str) -> int:
        with reading_from(self.path / name):
            try:
                status = (self.path / name).lstat()
            except FileNotFoundError:
                raise DamagedFileError(f"{name}: missing") from None
        # A link could lead out of the folder, and a pipe would never end.
        if not stat.S_ISREG(status.st_mode):
            raise DamagedFileError(f"{name}: is a link or a folder, not a plain file")
        return status.st_size

    def chunks(self, name: str) -> Iterator[bytes]:
        left = self.size(name)
        with reading_from(self.path / name), (self.path / name).open("rb") as file:
            while chunk := file.read(min(left, CHUNK)):
                left -= len(chunk)
                yield chunk

    def on_disk(self, name: str) -> Path:
        return self.path / name
