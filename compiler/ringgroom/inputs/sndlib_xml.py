"""SNDlib's XML network format."""

import re

from ringgroom._base.wording import named
from ringgroom.inputs.amounts import parse_amount
from ringgroom.inputs.faults import Fault
from ringgroom.inputs.input_file import Source
from ringgroom.inputs.markup import records
from ringgroom.inputs.traffic import Traffic

_PATHS = (
    "network/meta/unit",
    "network/networkStructure/nodes/node",
    "network/networkStructure/links/link",
    "network/demands/demand",
)


def matches(source: Source) -> bool:
    sign = r"""<(?:\w+:)?networkStructure\b|xmlns(?::\w+)?=["']http://sndlib"""
    return source.head.startswith("<") and bool(re.search(sign, source.head))


def read(source: Source) -> Traffic:
    traffic = Traffic("an SNDlib network", links=set())
    for element in records(source.text, _PATHS):
        place = element.place
        if element.tag == "unit":
            traffic.notes.append(f"the file's amounts are in {named(element.text.strip())}")
        elif element.tag == "node":
            traffic.add_node(element.attribute("id"), place)
        else:
            ends = element.child_text("source"), element.child_text("target")
            if element.tag == "link":
                traffic.add_link(*ends, place)
            else:
                amount = parse_amount(element.child_text("demandValue"), place)
                traffic.add_demand(*ends, amount, place)
    if not traffic.nodes:
        raise Fault("this SNDlib file has no nodes; give the network file, not a model or solution")
    return traffic
