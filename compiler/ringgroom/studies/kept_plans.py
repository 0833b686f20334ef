"""A study's plans, each a packed plan file that is named by its content.

So no run can replace the plan of another, whichever studies share a folder.
"""

import gzip
import hashlib
import os
import re
import shlex
from pathlib import Path

from ringgroom._base.documents import format_document
from ringgroom._base.files import atomic_file
from ringgroom.problem.plan import Plan, parse_plan
from ringgroom.verifier import verified

_FOLDER, _SUFFIX = "plans/", ".json.gz"


def packed(plan: Plan) -> bytes:
    return gzip.compress(format_document(plan.to_json()).encode(), compresslevel=6, mtime=0)


def unpacked(content: bytes, name: str) -> Plan:
    return verified(parse_plan(gzip.decompress(content), name), name)


def file_name(content: bytes) -> str:
    """Where it belongs, from the study's folder."""
    return f"{_FOLDER}{hashlib.sha256(content).hexdigest()[:12]}{_SUFFIX}"


def short_name(name: str) -> str:
    return name.removeprefix(_FOLDER).removesuffix(_SUFFIX)


def save_plan(folder: Path, content: bytes) -> None:
    with atomic_file(folder / file_name(content)) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # as the row that names it will be


def report_folder(plan: Path) -> Path | None:
    """Each kept plan's report has a folder of its own, since a folder keeps only one plan."""
    name = f"{plan.parent.name}/{plan.name}"
    is_kept = re.fullmatch(rf"{_FOLDER}[0-9a-f]{{12}}{re.escape(_SUFFIX)}", name)
    return plan.parent.parent / "reports" / short_name(name) if is_kept else None


def report_command(name: str, folder: Path = Path()) -> str:
    path = (folder / name).as_posix()
    return "ringgroom report " + shlex.quote(f"./{path}" if path.startswith("-") else path)
