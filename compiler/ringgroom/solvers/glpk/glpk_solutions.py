"""GLPK's `-w` and `-o` files, and HiGHS's styles 2 and 3, which imitate them.

GLPK says "optimal" only of a finished search; HiGHS says it within a gap. HiGHS shows itself by
listing the objective as a row, so a file where that may be so proves nothing.
"""

import math
import re

import numpy as np

from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.solution_text import SolutionText, as_status
from ringgroom.solvers.exchange.word_table import WordTable
from ringgroom.solvers.glpk import OPTIMAL

_STATUSES = {
    b"o": OPTIMAL,
    b"f": "INTEGER NON-OPTIMAL",
    b"n": "INTEGER EMPTY",
    b"u": "INTEGER UNDEFINED",
}
_INDENT = 8  # deeper than any index


def _read_raw(text: SolutionText) -> Answer:
    """It has no names, so the objective can be told only by its value, in the first or last row."""
    if relaxed := text.search(rb"\bs[ \t]+(bas|ipt)\s", 0, 10_000):
        raise text.error(relaxed.start(), "this solves the LP relaxation, not the integer model")
    heading = text.expect(
        rb"s[ \t]+mip[ \t]+\d+[ \t]+(\d{1,10})[ \t]+([ofnu])[ \t]+(\S+)", "the line `s mip ...`"
    )
    status = _STATUSES[heading[2]]
    if heading[2] in b"nu":  # the values are all 0 and mean nothing
        return Answer("GLPK", status, infeasible=heading[2] == b"n")

    objective = text.stated(heading, 3)
    table = WordTable(text, heading.end())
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


def _read_report(text: SolutionText) -> Answer:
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
    table = WordTable(text, heading.end(), end.start())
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


FORMATS = {
    rb"c\s+Problem:|(c\b.*\n\s*){0,20}s[ \t]+(mip|bas|ipt)\s": _read_raw,
    rb"Problem:": _read_report,
}
