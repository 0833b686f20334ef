"""The table of input formats. Each is told by its content, and never by its extension."""

from importlib import import_module
from typing import NamedTuple, Protocol, cast

from ringgroom.inputs.faults import Fault
from ringgroom.inputs.input_file import Source
from ringgroom.inputs.traffic import Traffic
from ringgroom.inputs.wrong_file_type import refuse_other_files


class Reader(Protocol):
    """A format's module."""

    def matches(self, source: Source) -> bool: ...

    def read(self, source: Source) -> Traffic: ...


class Format(NamedTuple):
    name: str
    module: str
    option: str | None = None

    @property
    def reader(self) -> Reader:
        return cast(Reader, import_module(f"{__package__}.{self.module}"))


# The first that matches reads the file, and those after it are not even imported.
FORMATS = (
    Format("JSON", "instance_json"),
    Format("an xlsx workbook", "workbook", "--sheet"),
    Format("SNDlib native", "sndlib_native"),
    Format("SNDlib XML", "sndlib_xml"),
    Format("a Net2Plan file", "net2plan", "--layer"),
    Format("a text table", "delimited"),
)


def read_source(source: Source) -> Traffic:
    refuse_other_files(source.content)
    found = next(entry for entry in FORMATS if entry.reader.matches(source))
    refuse_options(found.name, source.sheet, source.layer, found.option)
    traffic = found.reader.read(source)
    traffic.notes[:0] = source.notes
    return traffic


def refuse_options(kind: str, sheet: object, layer: object, allowed: str | None = None) -> None:
    for option, value in ("--sheet", sheet), ("--layer", layer):
        if value is not None and option != allowed:
            takers = " or ".join(entry.name for entry in FORMATS if entry.option == option)
            raise Fault(f"{option} applies to {takers}, and this is {kind}; leave it out")
