"""What lp_solve prints. It has called a worse solution optimal, so it proves nothing."""

from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.solution_text import SolutionText, as_status
from ringgroom.solvers.exchange.word_table import WordTable

_OBJECTIVE = b"Value of objective function:"


def _read(text: SolutionText) -> Answer:
    last = text.data.rfind(_OBJECTIVE)  # it may print each better solution on the way
    if last < 0 and (ending := text.search(rb"This problem is (\w+)|(Timeout)")):
        status = as_status(ending[1] or ending[2]).lower()
        return Answer("lp_solve", status, infeasible=status == "infeasible")
    objective = text.expect(_OBJECTIVE + rb"[ \t]*(\S+)", "the objective", max(last, 0))
    what = "the list of values, which lp_solve prints with -S3,"
    start = text.expect(rb"Actual values of the variables:", what, objective.end()).end()
    end = text.search(rb"\n(Actual values of the con|Objective function lim|Dual value)", start)
    table = WordTable(text, start, end and end.start())
    table.require_layout("name value")
    solution = Solution(table.words(0), table.numbers(1), sparse=True)
    status = "suboptimal" if text.search(rb"Suboptimal solution") else "no status stated"
    return Answer("lp_solve", status, solution, text.stated(objective), digits=6)


FORMATS = {
    _OBJECTIVE + rb"|Suboptimal solution|Improved solution|This problem is \w+\n|Timeout\n": _read
}
