"""HiGHS's styles 0 (raw) and 4 (sparse). Its "Optimal" allows a gap: only a bound proves."""

import re

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.table import Table
from ringgroom.milp.solutions.text import Text, as_status

START = re.compile(rb"Model status\s")
INFEASIBLE = ("Infeasible", "Primal infeasible or unbounded")


def parse(text: Text) -> Answer:
    status = as_status(text.expect(rb"Model status\s+(.*)", "the status")[1])
    primal = text.expect(
        rb"# Primal solution values\s+(None|Feasible|Infeasible)\s", "`# Primal solution values`"
    )
    stated = text.search(rb"Objective_bound[ \t]+(\S+)", 0, primal.end() + 500)
    if primal[1] != b"Feasible" or status in INFEASIBLE:
        infeasible = status in INFEASIBLE
        bound = None if infeasible else text.stated(stated)
        return Answer("HiGHS", status, bound=bound, infeasible=infeasible)

    columns = text.expect(rb"# Columns[ \t]+(-?)(\d{1,10})(.*)", "`# Columns`")
    sparse = bool(columns[1]) or columns[2] == b"0"
    rows = None if sparse else text.expect(rb"# Rows", "`# Rows`", columns.end())
    table = Table(text, columns.end(), rows.start() if rows else None)
    table.require_layout("name value index" if sparse else "name value")
    table.require_count(int(columns[2]))
    objective = text.stated(text.search(rb"Objective[ \t]+(\S+)", 0, columns.start()))
    point = Solution(table.words(0), table.numbers(1), sparse)
    return Answer("HiGHS", status, point, objective, text.stated(stated))
