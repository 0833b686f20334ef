"""CP-SAT has no solution file, so the command in the note writes this one."""

from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.solution_text import SolutionText, as_status
from ringgroom.solvers.exchange.word_table import WordTable


def _read(text: SolutionText) -> Answer:
    """Its OPTIMAL holds within a gap, so only the bound proves."""
    heading = text.expect(rb"CP-SAT (\w+) objective (\S+) bound (\S+)", "the heading")
    status = as_status(heading[1])
    if status not in ("OPTIMAL", "FEASIBLE"):
        return Answer("CP-SAT", status, infeasible=status == "INFEASIBLE")
    table = WordTable(text, heading.end())
    table.require_layout("name value")
    solution = Solution(table.words(0), table.numbers(1))
    return Answer("CP-SAT", status, solution, text.stated(heading, 2), text.stated(heading, 3))


FORMATS = {rb"CP-SAT [A-Z_]+ objective": _read}
