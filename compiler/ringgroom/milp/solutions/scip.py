"""SCIP's `.sol`. Its program states a status, in which a gap has words of its own."""

import re

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.table import Table
from ringgroom.milp.solutions.text import Text, as_status

START = re.compile(rb"solution status:|objective value:|no solution available")
INFEASIBLE = ("infeasible", "infeasible or unbounded", "inforunbd")
_HEAD = 10_000


def parse(text: Text) -> Answer:
    stated = text.search(rb"solution status:(.*)", 0, _HEAD)
    status = as_status(stated[1]) if stated else "no status stated"
    if text.search(rb"no solution available", 0, _HEAD):
        infeasible = status in INFEASIBLE
        return Answer("SCIP", status if stated else "no solution available", infeasible=infeasible)
    objective = text.expect(rb"objective value:[ \t]*(\S+)", "the objective")
    table = Table(text, objective.end())
    table.require_layout("name value" if (table.widths[:1] == 2).all() else "name value (obj:cost)")
    point = Solution(table.words(0), table.numbers(1), sparse=True)
    proved = status in ("optimal solution found", "optimal")
    return Answer("SCIP", status, point, text.stated(objective), proved=proved)
