"""Reads and checks a stored run, whether it is a folder or a zip."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ringgroom._base.documents import parse_document
from ringgroom._base.errors import InputError, VerificationError
from ringgroom._base.files import StrPath
from ringgroom._base.wording import named, with_details
from ringgroom.problem.instance import Instance, differences, stored_instance
from ringgroom.problem.plan import Plan, parse_plan
from ringgroom.runs.file_names import INSTANCE, MANIFEST, MARKS, PLAN, is_model
from ringgroom.runs.manifest import Entry, check_sizes, measure_chunks, parse_manifest
from ringgroom.runs.storage import FolderSource, Source, reading
from ringgroom.verifier import verified, violations

_log = logging.getLogger("ringgroom")


class StoredRun:
    """A run at `path`. `entries` is its manifest, which is empty if there is none."""

    def __init__(self, path: Path, source: Source) -> None:
        self.path, self._source = path, source
        self.entries: dict[str, Entry] = {}
        self._present = set(source.names())
        if self._present.isdisjoint(MARKS):
            raise InputError(f"{path}: not a run: it holds no {MANIFEST}, {INSTANCE} or {PLAN}")
        if MANIFEST in self._present:
            place = str(path / MANIFEST)
            with self._naming_the_run():
                self.entries = parse_manifest(self._read(MANIFEST), place)
            check_sizes({name: entry.size for name, entry in self.entries.items()}, place)

    @property
    def names(self) -> tuple[str, ...]:
        """The files that the manifest lists; without one, the instance, the models and the plan."""
        found = (name for name in self._present if name in MARKS or is_model(name))
        return tuple(sorted(self.entries or found))

    def instance(self) -> Instance:
        if INSTANCE not in self.names and (plan := self.plan()):
            return plan.instance
        with self._naming_the_run():
            self._check(INSTANCE)
            return self._instance(str(self.path / INSTANCE))

    def plan(self) -> Plan | None:
        """The plan, verified; None if the run has none."""
        if PLAN not in self.names:
            return None
        place = str(self.path / PLAN)
        with self._naming_the_run():
            self._check(PLAN)
            plan = parse_plan(self._read(PLAN), place)
        if INSTANCE in self.names and (mismatch := _mismatch(plan, self.instance())):
            raise VerificationError(f"{self.path}: {mismatch}")
        return verified(plan, place)

    def file(self, name: str) -> Path:
        """A file whose checksum is right. From a zip, it lasts as long as the run is open."""
        with self._naming_the_run():
            self._check_size(name)
            path = self._source.on_disk(name)
            self._check_sum(name, FolderSource(path.parent))
        return path

    def check_whole(self, plan: Plan | None = None) -> None:
        """Refuse a damaged archive, with its sound `plan`. A folder is for working in: warn."""
        if damage := self._damage():
            message = with_details(f"{self.path} fails its check:", damage)
            if not isinstance(self._source, FolderSource):
                advice = "\nTo use the files that are sound, unpack it and give the folder."
                raise VerificationError(message).carrying(plan, advice)
            _log.warning("%s", message)

    def problems(self) -> list[str]:
        """Everything that is wrong, each as "file: what"."""
        found = [] if self.entries else [f"{MANIFEST}: missing, so no checksum can be checked"]
        found += self._damage()
        found += (f"{named(name)}: added: it is not in the manifest" for name in self._added)
        # Changed files are read too: what is wrong with them says more than that they changed.
        readable, instance = self._present.intersection(self.names), None
        if INSTANCE in readable:
            with _noting(found):
                instance = self._instance(INSTANCE)
        if PLAN in readable:
            with _noting(found):
                plan = parse_plan(self._read(PLAN), PLAN)
                if instance and (mismatch := _mismatch(plan, instance)):
                    found.append(mismatch)
                found += (f"{PLAN}: {violation}" for violation in violations(plan))
        return list(dict.fromkeys(found))

    def unlisted(self) -> list[str]:
        """What lies in the folder or the zip and is no part of the run."""
        return sorted(self._present - {MANIFEST, *self.names})

    def chunks(self, name: str) -> Iterator[bytes]:
        """A file's bytes as they are now, unchecked."""
        with self._naming_the_run():
            yield from self._source.chunks(name)

    @property
    def _added(self) -> list[str]:
        # A folder may hold the user's own files, but none that would pass for the run's.
        shared = isinstance(self._source, FolderSource)
        return [name for name in self.unlisted() if self.entries and (name in MARKS or not shared)]

    def _damage(self) -> list[str]:
        found: list[str] = []
        for name in self.names:
            with _noting(found):
                self._check(name)
        return found

    def _check(self, name: str) -> None:
        self._check_size(name)
        self._check_sum(name, self._source)

    def _check_size(self, name: str) -> None:
        if name not in self.names:
            raise VerificationError(f"{named(name)}: the run has no such file")
        size, entry = self._source.size(name), self.entries.get(name)
        if size is None:
            raise VerificationError(f"{name}: missing")
        if entry and size != entry.size:
            raise VerificationError(
                f"{name}: changed: it has {size:,} bytes, and the manifest says {entry.size:,}"
            )

    def _check_sum(self, name: str, source: Source) -> None:
        entry = self.entries.get(name)
        if entry and not entry.same_bytes(measure_chunks(source.chunks(name))):
            raise VerificationError(f"{name}: changed: its SHA-256 is not the manifest's")

    def _read(self, name: str) -> bytes:
        return read_whole(self._source, name, str(self.path))

    def _instance(self, place: str) -> Instance:
        return stored_instance(parse_document(self._read(INSTANCE), place), place)

    @contextmanager
    def _naming_the_run(self) -> Iterator[None]:
        try:
            yield
        except VerificationError as error:
            raise VerificationError(f"{self.path}: {error}") from None


@contextmanager
def open_run(path: StrPath) -> Iterator[StoredRun]:
    """Open a run folder, or an archive of one."""
    path = Path(path)
    with reading(path):
        path.stat()
    if path.is_dir():
        yield StoredRun(path, FolderSource(path))
    elif _is_zip(path):
        from ringgroom.runs.zips import ZipSource

        with ExitStack() as stack:
            yield StoredRun(path, ZipSource(path, stack))
    else:
        raise InputError(f"{path}: not a run: it is neither a folder nor a zip file")


def is_run(path: StrPath) -> bool:
    """Whether `path` is a folder or a zip with a run in it, sound or not."""
    path = Path(path)
    with suppress(OSError, ValueError):
        if path.is_dir():
            return any(os.path.lexists(path / name) for name in MARKS)
        if _is_zip(path):
            from ringgroom.runs.zips import holds_run

            return holds_run(path)
    return False


def read_whole(source: Source, name: str, place: str) -> bytes:
    check_sizes({name: source.size(name) or 0}, place)
    return b"".join(source.chunks(name))


def _mismatch(plan: Plan, instance: Instance) -> str | None:
    if different := differences(plan.instance, instance):
        return f"{PLAN}: its instance is not that of {INSTANCE} (it has {different})"
    return None


@contextmanager
def _noting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except (InputError, VerificationError) as error:
        problems.append(str(error))


def _is_zip(path: Path) -> bool:
    with reading(path):
        if not path.is_file():  # to read from a pipe would take the bytes from its real reader
            return False
        with path.open("rb") as file:
            return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
