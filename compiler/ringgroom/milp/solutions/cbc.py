"""CBC's `-solu` file.

It lists values whatever the status: with no integer solution, those of the LP relaxation.
Its "Optimal" is no proof. CBC often adds "(within gap tolerance)" when a gap stopped it, but not
when that happened in a restarted search.
"""

import re

import numpy as np

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.table import Table
from ringgroom.milp.solutions.text import Text, as_status

START = re.compile(rb"[A-Z].{0,100} - objective value")


def parse(text: Text) -> Answer:
    heading = text.expect(rb"(\S.{0,100}) - objective value[ \t]+(\S+).*", "the objective")
    status = as_status(heading[1])
    objective = text.stated(heading, 2)
    has_point = status.startswith(("Optimal", "Stopped")) and "no integer solution" not in status
    if not has_point or objective is None:
        return Answer("CBC", status, infeasible=status in ("Infeasible", "Integer infeasible"))

    table = Table(text, heading.end())
    table.skip_word(table.initials() == ord("*"))  # "**" marks a value outside its bounds
    table.require_layout("index name value cost")
    # `-printingOptions all` lists the rows first; the index starts again at the columns.
    restarts = np.flatnonzero(np.diff(table.indices(0)) <= 0)
    if len(restarts) and table.indices(0)[restarts[0] + 1] == 0:
        table.keep(slice(restarts[0] + 1, None))
    point = Solution(table.words(1), table.numbers(2), sparse=True)
    return Answer("CBC", status, point, objective, digits=8, nearly_proved=status == "Optimal")
