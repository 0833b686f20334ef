"""PuLP's `toJson`, a whole model with its values. Its "Optimal" proves nothing."""

from typing import Any

import numpy as np

from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.json_solution import json_format
from ringgroom.solvers.exchange.solution_text import SolutionText, checked_names


def _read(text: SolutionText, document: dict[str, Any]) -> Answer:
    solved = [each for each in document["variables"] if each["varValue"] is not None]
    if not solved:
        return Answer("PuLP", "not solved")
    values = np.array([float(each["varValue"]) for each in solved])
    names = checked_names(text, [str(each["name"]) for each in solved], values)
    return Answer("PuLP", "no status stated", Solution(names, values, sparse=True))


FORMATS = json_format("PuLP", lambda document: {"variables", "sos1"} <= document.keys(), _read)
