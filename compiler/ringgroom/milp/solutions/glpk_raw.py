"""GLPK's `-w` file, which has no names, and HiGHS's style 2, which imitates it.

GLPK says "optimal" only of a finished search; HiGHS says it within a gap. HiGHS shows itself by
listing the objective as the first or last row, so a file where that may be so proves nothing.
"""

import math
import re

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.table import Table
from ringgroom.milp.solutions.text import Text

START = re.compile(rb"c\s+Problem:|(c\b.*\n\s*){0,20}s[ \t]+(mip|bas|ipt)\s")
OPTIMAL = "INTEGER OPTIMAL"
_STATUSES = {
    b"o": OPTIMAL,
    b"f": "INTEGER NON-OPTIMAL",
    b"n": "INTEGER EMPTY",
    b"u": "INTEGER UNDEFINED",
}


def parse(text: Text) -> Answer:
    if relaxed := text.search(rb"\bs[ \t]+(bas|ipt)\s", 0, 10_000):
        raise text.error(relaxed.start(), "this solves the LP relaxation, not the integer model")
    heading = text.expect(
        rb"s[ \t]+mip[ \t]+\d+[ \t]+(\d{1,10})[ \t]+([ofnu])[ \t]+(\S+)", "the line `s mip ...`"
    )
    status = _STATUSES[heading[2]]
    if heading[2] in b"nu":  # the values are all 0 and mean nothing
        return Answer("GLPK", status, infeasible=heading[2] == b"n")

    objective = text.stated(heading, 3)
    table = Table(text, heading.end())
    if not len(table) or table.initials()[-1] != ord("e"):
        raise text.cut_short("the last line, `e o f`,")
    table.keep(slice(-1))
    table.require_layout("i|j index value")
    is_row = table.initials() == ord("i")
    outer = table.first[is_row][[0, -1]] + 2 if is_row.any() else table.first[:0]
    activities = text.numbers(table.starts[outer], table.ends[outer])
    by_glpk = objective is not None and not any(
        math.isclose(activity, objective, rel_tol=1e-6, abs_tol=1e-6) for activity in activities
    )
    table.keep(~is_row)
    table.require(table.initials() == ord("j"), "`j index value`")
    table.require_count(int(heading[1]))
    table.require_numbering(1, origin=1)
    return Answer(
        "GLPK" if by_glpk else "GLPK or HiGHS",
        status,
        Solution(None, table.numbers(2)),
        objective,
        proved=by_glpk and status == OPTIMAL,
        digits=15 if by_glpk else 12,
    )
