"""XML as a stream of small records: no entities, bounded depth, and never the whole tree."""

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, NamedTuple

from ringgroom._base.limits import MAX_RECORD_ELEMENTS
from ringgroom._base.values import composed
from ringgroom._base.wording import named
from ringgroom.inputs.faults import Fault, check_count, check_depth

if TYPE_CHECKING:
    from lxml.etree import _Element as Element


class Record(NamedTuple):
    """The tag and the attributes' names come without their namespace."""

    tag: str
    attributes: dict[str, str]
    place: str
    element: "Element"  # emptied when the next record is taken

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise Fault(f'<{self.tag}> has no "{name}"; add it', self.place)
        return composed(self.attributes[name].strip())

    def child_text(self, tag: str) -> str:
        found = children(self.element, tag)
        if len(found) != 1 or len(found[0]):
            raise Fault(f"<{self.tag}> should hold one <{tag}>, with text alone", self.place)
        return composed((found[0].text or "").strip())


def children(element: "Element", tag: str) -> list["Element"]:
    return list(element.iterchildren("{*}" + tag))


def records(text: str, whole: Collection[str], bare: Collection[str] = ()) -> Iterator[Record]:
    """The elements at paths such as "network/node": `whole` with their content, `bare` without."""
    from lxml import etree

    values = etree.XPath("@*", smart_strings=False)  # `element.items()` takes quadratic time
    tags: list[str] = []
    record, size = None, 0  # the whole record that is open, and the elements in it so far
    for event, element, line in _events(text):
        if event == "end":
            tags.pop()
            if record and record.element is element:
                yield record
                record = None
            if not record:
                element.clear()
                if (previous := element.getprevious()) is not None:
                    next(element.iterancestors()).remove(previous)
            continue
        tags.append(str(element.tag).rpartition("}")[2])
        check_depth(len(tags), place := f"line {line}")
        if record:
            if (size := size + 1) > MAX_RECORD_ELEMENTS:
                cause = f"holds more elements than the limit of {MAX_RECORD_ELEMENTS:,}"
                raise Fault(f"<{record.tag}> {cause}", place)
        elif (path := "/".join(tags)) in whole or path in bare:
            names = (name.rpartition("}")[2] for name in element.attrib)
            found = Record(tags[-1], dict(zip(names, values(element), strict=True)), place, element)
            if path in bare:
                yield found
            else:
                record, size = found, 0


def _events(text: str) -> Iterator[tuple[str, "Element", int]]:
    """The start and the end of each element, with its line."""
    from lxml import etree

    check_count(text.count("<") - text.count("</"), "XML elements")
    for sign, things in ("=", "XML attributes"), ("&", "XML references"), ("\n", "lines"):
        check_count(text.count(sign), things)
    if re.match(r"(?s)(?:[\s\ufeff]+|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", text):
        raise Fault("XML entities are not expanded; remove the DOCTYPE declaration")
    parser = etree.XMLPullParser(
        ("start", "end"), encoding="utf-8", remove_comments=True, remove_pis=True
    )
    start = len(text) - len(text.lstrip())
    line = first = 1 + text.count("\n", 0, start)
    try:
        # A line at a time, since lxml's own line numbers are exact only up to 65,535.
        for piece in re.compile(r".{1,32768}\n?|\n").finditer(text, start):
            parser.feed(piece[0].encode())
            yield from ((event, element, line) for event, element in parser.read_events())
            line += piece[0].endswith("\n")
        parser.close()
    except etree.XMLSyntaxError as error:
        # What came before the error may be at fault first, for instance by its depth.
        yield from ((event, element, line) for event, element in parser.read_events())
        cause = named(re.sub(r"\s*, line \d+, column \d+$", "", error.msg))
        place = f"line {first + max(error.lineno or 0, 1) - 1}"
        raise Fault(f"not valid XML, or cut short: {cause}", place) from None
