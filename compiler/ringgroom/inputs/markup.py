"""XML as a stream of small records: no entities, bounded depth, and never the whole tree."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from ringgroom._base.limits import MAX_RECORD_ELEMENTS
from ringgroom.inputs.faults import Fault, check_count, check_depth

_CHUNK = 1 << 17


@dataclass(slots=True)
class Element:
    """Tags and attribute names come without their namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise Fault(f'<{self.tag}> has no "{name}"; add it', self.place)
        return self.attributes[name].strip()

    def child_text(self, tag: str) -> str:
        found = self.all(tag)
        if len(found) != 1 or found[0].children:
            raise Fault(f"<{self.tag}> should hold one <{tag}>, with text alone", self.place)
        return found[0].text.strip()


def records(text: str, whole: Collection[str], bare: Collection[str] = ()) -> Iterator[Element]:
    """The elements at paths such as "network/node": `whole` with their content, `bare` without."""
    from xml.sax import SAXParseException

    from defusedxml import DefusedXmlException
    from defusedxml.expatreader import create_parser

    check_count(text.count("<") - text.count("</"), "XML elements")
    for sign, things in ("=", "XML attributes"), ("&", "XML references"), ("\n", "lines"):
        check_count(text.count(sign), things)
    parser = create_parser(forbid_dtd=True)
    collector: Any = _Collector(parser, whole, bare)
    parser.setContentHandler(collector)
    body = text.lstrip()
    collector.skipped = text.count("\n", 0, len(text) - len(body))
    try:
        for start in range(0, len(body) + 1, _CHUNK):
            parser.feed(body[start : start + _CHUNK])
            yield from collector.take()
        parser.close()
        yield from collector.take()
    except SAXParseException as error:
        place = f"line {(error.getLineNumber() or 0) + collector.skipped}"
        raise Fault(f"not valid XML, or cut short: {error.getMessage()}", place) from None
    except DefusedXmlException:
        raise Fault("XML entities are not expanded; remove the DOCTYPE declaration") from None


class _Collector:
    """A SAX content handler."""

    def __init__(self, locator: Any, whole: Collection[str], bare: Collection[str]) -> None:
        self.locator, self.whole, self.bare = locator, whole, bare
        self.path: list[str] = []
        self.open: list[Element] = []
        self.done: list[Element] = []
        self.size = self.skipped = 0

    def take(self) -> list[Element]:
        done, self.done = self.done, []
        return done

    def startElement(self, name: str, attributes: Any) -> None:
        self.path.append(name.rpartition(":")[2])
        line = self.locator.getLineNumber() + self.skipped
        check_depth(len(self.path), f"line {line}")
        path = "" if self.open else "/".join(self.path)
        if not (self.open or path in self.whole or path in self.bare):
            return
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        element = Element(self.path[-1], plain, line)
        if path in self.bare:
            self.done.append(element)
            return
        self.size = self.size + 1 if self.open else 0
        if self.size > MAX_RECORD_ELEMENTS:
            cause = f"holds more elements than the limit of {MAX_RECORD_ELEMENTS:,}"
            raise Fault(f"<{self.open[0].tag}> {cause}", element.place)
        if self.open:
            self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.path.pop()
        if self.open:
            element = self.open.pop()
            if not self.open:
                self.done.append(element)

    def characters(self, text: str) -> None:
        if self.open:
            self.open[-1].pieces.append(text)

    def _ignore(self, *arguments: object) -> None:
        pass

    startDocument = endDocument = processingInstruction = skippedEntity = _ignore
