"""The XML parts of a zipped workbook, within the limits on size."""

import io
import zipfile
import zlib
from collections.abc import Collection, Iterator

from ringgroom._base import limits
from ringgroom._base.wording import excerpt
from ringgroom.inputs.encoding import decode
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.sheets.sheet import DAMAGED
from ringgroom.inputs.xml_records import Record, records

_ZIP_ERRORS = KeyError, ValueError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error


class ZipParts:
    def __init__(self, content: bytes) -> None:
        if content.count(b"PK\x01\x02") > limits.MAX_ARCHIVE_FILES:
            raise Fault(f"the zip holds more files than the limit of {limits.MAX_ARCHIVE_FILES:,}")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _ZIP_ERRORS as error:
            raise Fault(f"the workbook or archive is damaged or cut short ({error})") from None
        self._room = limits.MAX_INPUT_BYTES
        self.names = self._zip.namelist()

    def records(
        self, part: str, whole: Collection[str], bare: Collection[str] = ()
    ) -> Iterator[Record]:
        try:
            entry = self._zip.getinfo(part)
            self._room -= entry.file_size
            if self._room < 0:
                most = limits.MAX_INPUT_BYTES // limits.MEGABYTE
                raise Fault(f"the workbook unpacks to more than the limit of {most} MB")
            if entry.flag_bits & 1:
                raise Fault("the zip is encrypted; save the workbook without a password")
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise Fault(f"{DAMAGED}: it is packed in a way that its format does not allow")
            with self._zip.open(entry) as file:
                content = file.read(entry.file_size + 1)  # the stated size may be a lie
        except _ZIP_ERRORS as error:
            raise Fault(f"{DAMAGED} ({error}); save it again") from None
        try:
            yield from records(decode(content, []), whole, bare)
        except Fault as fault:
            raise Fault(fault.cause, f"part {excerpt(part)}") from None
