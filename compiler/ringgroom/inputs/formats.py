"""The table of input formats. Each is told by its content, and never by its extension."""

from collections.abc import Callable
from typing import NamedTuple

from ringgroom.inputs import delimited, instance_json, net2plan, sndlib_native, sndlib_xml, workbook
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.mistakes import refuse_other_files
from ringgroom.inputs.source import Source
from ringgroom.inputs.traffic import Traffic


class Format(NamedTuple):
    name: str
    matches: Callable[[Source], bool]
    read: Callable[[Source], Traffic]
    option: str | None = None


# The first that matches reads the file.
FORMATS = (
    Format("an xlsx workbook", workbook.matches, workbook.read, "--sheet"),
    Format("JSON", instance_json.matches, instance_json.read),
    Format("SNDlib native", sndlib_native.matches, sndlib_native.read),
    Format("SNDlib XML", sndlib_xml.matches, sndlib_xml.read),
    Format("a Net2Plan file", net2plan.matches, net2plan.read, "--layer"),
    Format("a text table", lambda source: True, delimited.read),
)


def read_source(source: Source) -> Traffic:
    refuse_other_files(source.content)
    found = next(entry for entry in FORMATS if entry.matches(source))
    refuse_options(found.name, source.sheet, source.layer, found.option)
    traffic = found.read(source)
    traffic.notes[:0] = source.notes
    return traffic


def refuse_options(kind: str, sheet: object, layer: object, allowed: str | None = None) -> None:
    for option, value in ("--sheet", sheet), ("--layer", layer):
        if value is not None and option != allowed:
            takers = " or ".join(entry.name for entry in FORMATS if entry.option == option)
            raise Fault(f"{option} applies to {takers}, and this is {kind}; leave it out")
