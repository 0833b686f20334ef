"""HiGHS's style 1: a table for people, with the status at the end."""

import re

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.highs_raw import INFEASIBLE
from ringgroom.milp.solutions.table import Table
from ringgroom.milp.solutions.text import Text, as_status

START = re.compile(rb"Columns\s+Index\s")


def parse(text: Text) -> Answer:
    end = text.data.rfind(b"Model status:")
    status = as_status(text.expect(rb"Model status:(.*)", "the status", max(end, 0))[1])
    stated = text.expect(rb"Objective value:[ \t]*(\S+)", "the objective", end)
    if status in INFEASIBLE:
        return Answer("HiGHS", status, infeasible=True)
    objective = text.stated(stated)
    bound = text.stated(text.search(rb"Objective bound:[ \t]*(\S+)", end))
    heading = text.expect(rb"Index.*", "the heading")
    rows = text.expect(rb"Rows\s+Index", "the table of rows", heading.end())
    table = Table(text, heading.end(), rows.start())
    if objective is None or (table.widths == 5).all():  # the cells for values are blank
        return Answer("HiGHS", status, bound=bound)
    table.require_layout("index lower upper value type name")
    table.require_numbering(0, origin=0)
    point = Solution(table.words(5), table.numbers(3))
    return Answer("HiGHS", status, point, objective, bound, digits=6)
