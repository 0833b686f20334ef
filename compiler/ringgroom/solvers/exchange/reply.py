"""A reply as a person sends it: a solver's file, values in a table or a message, or a zip."""

import gzip
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from ringgroom._base.errors import InputError
from ringgroom._base.files import ZIP_MARKS, read_bytes
from ringgroom._base.limits import MAX_ARCHIVE_FILES, MAX_SOLUTION_BYTES, MEGABYTE
from ringgroom._base.wording import named, with_details
from ringgroom.milp.model import CONSTANT_PREFIX
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.loose_values import read_loosely
from ringgroom.solvers.exchange.solution_file import is_model_text, is_solvers_own, parse_solution
from ringgroom.solvers.exchange.solution_text import SolutionText

# Folders, hidden files, and what we sent: the models, the note and the MIP starts.
_NO_REPLY = re.compile(
    r"/$|(^|/)(__MACOSX/|\.[^./]|Thumbs\.db$|desktop\.ini$)|\.start\.|\.(mps|lp)(\.gz)?$", re.I
)
# The zipfile module has no one error for bad input.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError),
    *(NotImplementedError, OSError, OverflowError, ValueError),
)
_ENCRYPTED = 0x1


def read_reply(path: Path) -> dict[str, Answer]:
    """What the file says, or each file in a zip, by its place. The most telling comes first."""
    data = read_bytes(path, MAX_SOLUTION_BYTES)
    if not data.startswith(ZIP_MARKS):
        return {str(path): _read(SolutionText.decoded(path, data))}
    answers, faults = {}, []
    for name, content in _members(path, data):
        try:
            answer = _read(SolutionText.decoded(Path(name), content))
        except InputError as error:
            faults.append(str(error))
        else:
            if _has_constant(answer) or not re.search(r"(\b|_)log\b", name, re.I):
                answers[f"{name} in {path}"] = answer
    if not answers:
        raise InputError(with_details(f"{path}: the zip holds no solution", faults))
    return dict(sorted(answers.items(), key=lambda each: _worth(each[1]), reverse=True))


def _read(text: SolutionText) -> Answer:
    try:
        return parse_solution(text)
    except InputError:
        if is_model_text(text):
            raise
        if not is_solvers_own(text):
            if answer := read_loosely(text):
                return answer
            raise
        # A solver's file may have gained a signature. If it has lost its end, that is the fault.
        with suppress(InputError):
            if (answer := read_loosely(text)) and _has_constant(answer):
                return answer
        raise


def _has_constant(answer: Answer) -> bool:
    names = answer.solution.names if answer.solution else None
    return names is not None and bool(np.strings.startswith(names, CONSTANT_PREFIX.encode()).any())


def _worth(answer: Answer) -> tuple[bool, ...]:
    solution, claims = answer.solution, answer.proved or answer.nearly_proved
    in_a_format = not (solution and solution.amid_text)
    return _has_constant(answer), in_a_format, bool(solution), claims or answer.bound is not None


def _members(path: Path, data: bytes) -> Iterator[tuple[str, bytes]]:
    """Each file that may be a solution, unpacked in memory. One limit holds for all together."""
    if data.count(b"PK\x01\x02") > MAX_ARCHIVE_FILES:
        raise InputError(f"{path}: the zip holds more than {MAX_ARCHIVE_FILES:,} files")
    room = MAX_SOLUTION_BYTES
    too_large = InputError(f"{path}: it unpacks to more than the limit of {room // MEGABYTE:,} MB")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            raise InputError(f"{path}: this is a workbook or a document; save it as CSV or text")
        members = [each for each in archive.infolist() if not _NO_REPLY.search(each.filename)]
        if sum(each.file_size for each in members) > room:
            raise too_large
        if len({each.filename for each in members}) < len(members):
            raise InputError(f"{path}: two files in the zip have one name; unpack it")
        for member in members:
            name = named(member.filename)
            if member.flag_bits & _ENCRYPTED or member.compress_type > zipfile.ZIP_DEFLATED:
                raise InputError(f"{path}: {name} has a password or a rare packing; unpack it")
            with archive.open(member) as file:
                content = file.read(member.file_size + 1)
            if content.startswith(b"\x1f\x8b"):
                content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(room + 1)
            if (room := room - len(content)) < 0:
                raise too_large
            yield name, content
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{path}: the zip is damaged or cut short") from None
