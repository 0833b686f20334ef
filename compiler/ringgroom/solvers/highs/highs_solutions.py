"""HiGHS's own solution styles. Its "Optimal" allows a gap: only a bound proves."""

from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.solution_text import SolutionText, as_status
from ringgroom.solvers.exchange.word_table import WordTable

_INFEASIBLE = ("Infeasible", "Primal infeasible or unbounded")


def _read_raw(text: SolutionText) -> Answer:
    """Styles 0 (raw) and 4 (sparse)."""
    status = as_status(text.expect(rb"Model status\s+(.*)", "the status")[1])
    primal = text.expect(
        rb"# Primal solution values\s+(None|Feasible|Infeasible)\s", "`# Primal solution values`"
    )
    stated = text.search(rb"Objective_bound[ \t]+(\S+)", 0, primal.end() + 500)
    if primal[1] != b"Feasible" or status in _INFEASIBLE:
        infeasible = status in _INFEASIBLE
        bound = None if infeasible else text.stated(stated)
        return Answer("HiGHS", status, bound=bound, infeasible=infeasible)

    columns = text.expect(rb"# Columns[ \t]+(-?)(\d{1,10})(.*)", "`# Columns`")
    sparse = bool(columns[1]) or columns[2] == b"0"
    rows = None if sparse else text.expect(rb"# Rows", "`# Rows`", columns.end())
    table = WordTable(text, columns.end(), rows.start() if rows else None)
    table.require_layout("name value index" if sparse else "name value")
    table.require_count(int(columns[2]))
    objective = text.stated(text.search(rb"Objective[ \t]+(\S+)", 0, columns.start()))
    solution = Solution(table.words(0), table.numbers(1), sparse)
    return Answer("HiGHS", status, solution, objective, text.stated(stated))


def _read_pretty(text: SolutionText) -> Answer:
    """Style 1: a table for people, with the status at the end."""
    end = text.data.rfind(b"Model status:")
    status = as_status(text.expect(rb"Model status:(.*)", "the status", max(end, 0))[1])
    stated = text.expect(rb"Objective value:[ \t]*(\S+)", "the objective", end)
    if status in _INFEASIBLE:
        return Answer("HiGHS", status, infeasible=True)
    objective = text.stated(stated)
    bound = text.stated(text.search(rb"Objective bound:[ \t]*(\S+)", end))
    heading = text.expect(rb"Index.*", "the heading")
    rows = text.expect(rb"Rows\s+Index", "the table of rows", heading.end())
    table = WordTable(text, heading.end(), rows.start())
    if objective is None or (table.widths == 5).all():  # the cells for values are blank
        return Answer("HiGHS", status, bound=bound)
    table.require_layout("index lower upper value type name")
    table.require_numbering(0, origin=0)
    solution = Solution(table.words(5), table.numbers(3))
    return Answer("HiGHS", status, solution, objective, bound, digits=6)


FORMATS = {rb"Model status\s": _read_raw, rb"Columns\s+Index\s": _read_pretty}
