"""Gurobi's JSON. Its "optimal" holds within a gap, so only the bound proves."""

from operator import itemgetter
from typing import Any

import numpy as np

from ringgroom.milp.answer import Answer, Solution
from ringgroom.milp.solutions.text import Text, checked_names, json_number

INFEASIBLE = (3, 4)
_STATUSES = {
    2: "optimal",
    3: "infeasible",
    4: "infeasible or unbounded",
    5: "unbounded",
    6: "cutoff",
    7: "iteration limit",
    8: "node limit",
    9: "time limit",
    10: "solution limit",
    11: "interrupted",
    12: "numerical trouble",
    13: "suboptimal",
    15: "objective limit",
    16: "work limit",
    17: "memory limit",
}
# Others copy `SolutionInfo` and `Status`, and number the statuses otherwise.
_MARKS = {"Status", "Runtime", "IterCount", "BarIterCount"}


def status_text(code: int) -> str:
    return _STATUSES.get(code, f"status {code}")


def is_its_own(document: dict[str, Any]) -> bool:
    info = document.get("SolutionInfo")
    return isinstance(info, dict) and info.keys() >= _MARKS


def read(text: Text, document: dict[str, Any]) -> Answer:
    info = document["SolutionInfo"]
    code = int(info["Status"])
    if code in INFEASIBLE:
        return Answer("Gurobi", status_text(code), infeasible=True)
    bound = json_number(info, "ObjBound")
    if not int(info.get("SolCount", "Vars" in document)):
        return Answer("Gurobi", status_text(code), bound=bound)
    names = list(map(itemgetter("VarName"), document["Vars"]))
    values = np.fromiter(map(itemgetter("X"), document["Vars"]), np.float64)
    point = Solution(checked_names(text, names, values), values, sparse=True)
    return Answer("Gurobi", status_text(code), point, json_number(info, "ObjVal"), bound)
