"""GLPK's `-o` report, and HiGHS's style 3, which imitates it.

HiGHS, whose "optimal" holds only within a gap, shows itself by listing the objective as a row.
"""

import re

import numpy as np

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.glpk_raw import OPTIMAL
from ringgroom.milp.solutions.table import Table
from ringgroom.milp.solutions.text import Text, as_status

START = re.compile(rb"Problem:")
_INDENT = 8  # deeper than any index


def parse(text: Text) -> Answer:
    stated = text.expect(rb"Status:(.*)\s+Objective:", "the status")
    status = as_status(stated[1])
    if not status.startswith(("INTEGER", "UNDEFINED")):
        raise text.error(stated.start(), "this solves the LP relaxation, not the integer model")
    if status not in (OPTIMAL, "INTEGER NON-OPTIMAL"):  # the values are all 0 and mean nothing
        return Answer("GLPK", status, infeasible=status == "INTEGER EMPTY")

    count = int(text.expect(rb"Columns:[ \t]*(\d{1,10})", "the number of columns")[1])
    objective = text.expect(rb"Objective:[ \t]*(?:(\S+) = )?(\S+)", "the objective")
    heading = text.expect(rb"Column name.*\s+-[- \t]+", "the table of columns")
    end = text.expect(rb"Integer feasibility", "the end of the table", heading.end())
    table = Table(text, heading.end(), end.start())
    # A long name is alone on its line; the rest of its entry follows, deeply indented.
    margins = table.starts[table.first] - _INDENT
    indented = np.ones(len(table), np.bool_)
    for column in range(_INDENT):
        indented &= text.array[margins + column] == ord(" ")
    table.keep(~indented)
    table.widths = np.diff(table.first, append=len(table.starts))
    table.require(table.widths >= 3, "`index name value`")
    table.require_count(count)
    table.require_numbering(0, origin=1)
    starred = table.initials(2) == ord("*")
    table.require(table.widths >= 3 + starred, "`index name * value`")

    row = objective[1] and re.escape(b" " + objective[1]) + rb"\s"
    by_glpk = bool(row) and not text.search(row, objective.end(), heading.start())
    return Answer(
        "GLPK" if by_glpk else "GLPK or HiGHS",
        status,
        Solution(table.words(1), table.numbers(starred + np.intp(2))),
        text.stated(objective, 2),
        proved=by_glpk and status == OPTIMAL,
        digits=6,
    )
