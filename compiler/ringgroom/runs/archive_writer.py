"""Packs a run into a zip whose bytes depend on nothing but the content of its files."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import IO

from ringgroom._base.errors import InputError, VerificationError
from ringgroom._base.files import StrPath, atomic_file, writing_to
from ringgroom._base.wording import listed, with_details
from ringgroom.runs.file_names import MANIFEST
from ringgroom.runs.manifest import measure_chunks, parse_manifest
from ringgroom.runs.stored_run import StoredRun, is_run, open_run

_UNIX, _PLAIN_FILE = 3, 0o100644

log = logging.getLogger("ringgroom")


def archive(folder: StrPath, target: StrPath) -> Path:
    """Pack the manifest of `folder`, and the files that it lists, into the zip file `target`."""
    target = Path(target)
    with open_run(folder) as run:
        if problems := run.problems():
            heading = f"{run.path} fails its check, and was not archived:"
            raise VerificationError(with_details(heading, problems))
        with writing_to(target):
            inside = target.parent.exists() and target.parent.samefile(run.path)
        if inside and target.name.casefold() in map(str.casefold, (MANIFEST, *run.names)):
            raise InputError(f"{target} is a file of the run; give the archive another name")
        replaces_another = _is_another_archive(target, run)
        with atomic_file(target) as file:
            _pack(run, file)
            file.flush()
            if replaces_another:
                names = (target.with_stem(f"{target.stem}-earlier-{n}") for n in count(1))
                kept = target.rename(next(name for name in names if not name.exists()))
                log.warning("%s held another archive, which is now %s", target, kept)
        if left_out := set(run.unlisted()) - {target.name if inside else ""}:
            log.warning(
                "Left out, since the manifest does not list them: %s", listed(sorted(left_out))
            )
    return target


def _is_another_archive(target: Path, run: StoredRun) -> bool:
    with writing_to(target):
        if not target.is_file() or not target.stat().st_size:
            return False
        if target.samefile(run.path):
            raise InputError(f"{target} is the archive being read; give the new one another name")
    if not is_run(target):
        raise InputError(f"{target} exists, and is not an archive of a run; choose another name")
    with suppress(InputError, VerificationError), open_run(target) as earlier:
        return earlier.entries != run.entries
    return True


def _pack(run: StoredRun, file: IO[bytes]) -> None:
    import zipfile

    # Another command may update the folder meanwhile, so what is packed is checked once more.
    manifest = b"".join(run.chunks(MANIFEST))
    if parse_manifest(manifest, str(run.path / MANIFEST)) != run.entries:
        raise VerificationError(f"{run.path}: {MANIFEST} changed while it was being archived")
    entries = {MANIFEST: measure_chunks([manifest])} | dict(sorted(run.entries.items()))
    with zipfile.ZipFile(file, "w") as zip_file:
        for name, entry in entries.items():
            member = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            member.create_system, member.external_attr = _UNIX, _PLAIN_FILE << 16
            member.file_size = entry.size  # known ahead, so zip64 is used just where it is needed
            if not name.endswith(".gz"):
                member.compress_type = zipfile.ZIP_DEFLATED
            with zip_file.open(member, "w") as packed:
                if not entry.same_bytes(measure_chunks(_copied(run.chunks(name), packed))):
                    raise VerificationError(
                        f"{run.path}: {name} changed while it was being archived"
                    )


def _copied(chunks: Iterable[bytes], target: IO[bytes]) -> Iterator[bytes]:
    for chunk in chunks:
        target.write(chunk)
        yield chunk
