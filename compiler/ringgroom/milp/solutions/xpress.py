"""Xpress's `.slx`. It has no status, and holds an LP point if Xpress found no integer one."""

import re

import numpy as np

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.table import Table
from ringgroom.milp.solutions.text import Text

START = re.compile(rb"(NAME|ENDATA)\s")


def parse(text: Text) -> Answer:
    end = text.data.rfind(b"ENDATA")
    if end < 0:
        raise text.cut_short("the last line, ENDATA,")
    name = text.search(rb"NAME.*", 0, end)
    table = Table(text, name.end() if name else 0, end)
    table.require_layout("C name value")
    table.require(np.isin(table.initials(), list(b"CSDR")), "`C name value`")
    table.keep(table.initials() == ord("C"))  # the rest are slacks, duals and reduced costs
    if not len(table):
        return Answer("Xpress", "no solution")
    return Answer("Xpress", "no status stated", Solution(table.words(1), table.numbers(2)))
