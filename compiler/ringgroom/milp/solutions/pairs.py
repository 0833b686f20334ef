"""Lines of `name value`: Gurobi's `.sol`, and MIPLIB's form with `=obj=`. Neither has a status."""

import re

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.table import Table
from ringgroom.milp.solutions.text import Text

START = re.compile(
    rb"# (Solution for|Objective value)"
    rb"|(#.*\n\s*+)*+(=obj=|=infeas=|[A-Za-z_]\S*[ \t]+([-+.\d]\S*|(?i:nan|inf))[ \t]*\n)"
)
_HEAD = 10_000


def parse(text: Text) -> Answer:
    # Scripts write this for any empty result, so it is no proof of infeasibility.
    if text.search(rb"(?m)^[ \t]*=infeas=", 0, _HEAD):
        return Answer("an unnamed solver", "no solution (=infeas=)")
    by_gurobi = text.search(rb"# Objective value =[ \t]*(\S+)", 0, _HEAD)
    objective = by_gurobi or text.search(rb"=obj=[ \t]+(\S+)", 0, _HEAD)
    table = Table(text, 0)
    table.keep(table.initials() != ord("#"))
    table.require_layout("name value")
    if len(table) and table.initials()[0] == ord("="):
        table.keep(slice(1, None))
    elif not len(table):
        raise text.cut_short("the list of values")
    return Answer(
        "Gurobi" if by_gurobi else "an unnamed solver",
        "no status stated",
        Solution(table.words(0), table.numbers(1), sparse=not by_gurobi),
        text.stated(objective),
    )
