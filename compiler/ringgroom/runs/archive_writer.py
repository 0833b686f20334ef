"""Packs a run into a zip whose bytes depend on nothing but the content of its files."""

import logging
from itertools import count
from pathlib import Path
from typing import IO

from ringgroom._base.errors import InputError, VerificationError
from ringgroom._base.files import StrPath, atomic_file, writing_to
from ringgroom._base.wording import listed, with_details
from ringgroom.runs.file_names import MANIFEST
from ringgroom.runs.manifest import measure
from ringgroom.runs.stored_run import StoredRun, is_run, open_run

_UNIX, _PLAIN_FILE = 3, 0o100644

_log = logging.getLogger("ringgroom")


def archive(folder: StrPath, target: StrPath) -> Path:
    """Pack the manifest of `folder`, and the files that it lists, into the zip file `target`."""
    target = Path(target)
    with open_run(folder) as run:
        if problems := run.problems():
            heading = f"{run.path} fails its check, and was not archived:"
            raise VerificationError(with_details(heading, problems))
        with writing_to(target):
            inside = target.parent.exists() and target.parent.samefile(run.path)
            taken = target.is_file() and target.stat().st_size > 0
        if inside and target.name.casefold() in map(str.casefold, (MANIFEST, *run.names)):
            raise InputError(f"{target} is a file of the run; give the archive another name")
        if taken and not is_run(target):
            raise InputError(
                f"{target} exists, and is not an archive of a run; choose another name"
            )
        with atomic_file(target) as file:
            _pack(run, file)
            file.flush()
            if taken and measure(target) != measure(Path(file.name)):
                names = (target.with_stem(f"{target.stem}-earlier-{n}") for n in count(1))
                earlier = target.rename(next(name for name in names if not name.exists()))
                _log.warning("%s held another archive, which is now %s", target, earlier)
        if left_out := [name for name in run.unlisted if not (inside and name == target.name)]:
            _log.warning("Left out, since the manifest does not list them: %s", listed(left_out))
    return target


def _pack(run: StoredRun, file: IO[bytes]) -> None:
    import zipfile

    # Another command may update the folder meanwhile; `chunks` checks each file once more.
    members = [(name, run.manifest[name].size, run.chunks(name)) for name in run.names]
    manifest = (MANIFEST, len(run.manifest_bytes), iter([run.manifest_bytes]))
    with zipfile.ZipFile(file, "w") as zip_file:
        for name, size, chunks in [manifest, *members]:
            member = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            member.create_system, member.external_attr = _UNIX, _PLAIN_FILE << 16
            member.file_size = size  # known ahead, so zip64 is used just where it is needed
            if not name.endswith(".gz"):
                member.compress_type = zipfile.ZIP_DEFLATED
            with zip_file.open(member, "w") as packed:
                packed.writelines(chunks)
