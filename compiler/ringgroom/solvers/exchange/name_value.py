"""Lines of `name value`, as in MIPLIB's form with `=obj=`. They state no status."""

from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import UNNAMED, Answer
from ringgroom.solvers.exchange.solution_text import SolutionText
from ringgroom.solvers.exchange.word_table import WordTable

OPENING = (
    rb"# (Solution for|Objective value)"
    rb"|(#.*\n\s*+)*+"
    rb"(=obj=|=infeas=|[A-Za-z_]\S*(?<![,;:=])[ \t]+([-+.\d]\S*|(?i:nan|inf))[ \t]*\n)"
)
HEAD = 10_000


def read(text: SolutionText) -> Answer:
    # Scripts write this for any empty result, so it is no proof of infeasibility.
    if text.search(rb"(?m)^[ \t]*=infeas=", 0, HEAD):
        return Answer(UNNAMED, "no solution (=infeas=)")
    table = WordTable(text, 0)
    table.keep(table.initials() != ord("#"))
    table.require_layout("name value")
    if len(table) and table.initials()[0] == ord("="):
        table.keep(slice(1, None))
    elif not len(table):
        raise text.cut_short("the list of values")
    solution = Solution(table.words(0), table.numbers(1), sparse=True)
    objective = text.stated(text.search(rb"=obj=[ \t]+(\S+)", 0, HEAD))
    return Answer(UNNAMED, "no status stated", solution, objective)


FORMATS = {OPENING: read}
