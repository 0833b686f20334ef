"""The `.sol` file of python-mip. Its heading is always the same, and its objective may be 0."""

from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.solution_text import SolutionText
from ringgroom.solvers.exchange.word_table import WordTable

_HEADING = rb"Feasible solution - objective .*"


def _read(text: SolutionText) -> Answer:
    table = WordTable(text, text.expect(_HEADING, "the heading").end())
    table.require_layout("index name value" + " cost" * int((table.widths[:1] > 3).all()))
    solution = Solution(table.words(1), table.numbers(2), sparse=True)
    return Answer("python-mip", "feasible", solution)


FORMATS = {_HEADING: _read}
