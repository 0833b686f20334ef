"""Gurobi's JSON. Its "optimal" holds within a gap, so only the bound proves."""

import json
import math
import re
from operator import itemgetter
from typing import Any

import numpy as np

from ringgroom.errors import InputError
from ringgroom.limits import MAX_NESTING
from ringgroom.milp.solution import Point, Solution, finite
from ringgroom.milp.solutions.text import Text, checked_names

START = re.compile(rb"\{")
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
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # +1 and -1


def status_text(code: int) -> str:
    return _STATUSES.get(code, f"status {code}")


def parse(text: Text) -> Solution:
    document = _load(text)
    if "SolutionInfo" not in document:
        raise InputError(f"{text.path}: this JSON is not a Gurobi solution: it has no SolutionInfo")
    try:
        info = document["SolutionInfo"]
        code = int(info["Status"])
        if code in INFEASIBLE:
            return Solution("Gurobi", status_text(code), infeasible=True)
        bound = _number(info, "ObjBound")
        if "Vars" not in document or info.get("SolCount") == 0:
            return Solution("Gurobi", status_text(code), bound=bound)
        objective = _number(info, "ObjVal")
        names = list(map(itemgetter("VarName"), document["Vars"]))
        values = np.fromiter(map(itemgetter("X"), document["Vars"]), np.float64)
        point = Point(checked_names(text, names, values), values, sparse=True)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{text.path}: the Gurobi solution lacks the key {error}") from None
    except (TypeError, ValueError, OverflowError) as error:
        cause = str(error)[:200]
        raise InputError(f"{text.path}: the Gurobi solution has a bad value: {cause}") from None
    return Solution("Gurobi", status_text(code), point, objective, bound)


def _number(info: Any, key: str) -> float | None:
    value = float(info.get(key, math.inf))  # older versions put numbers in quotes
    if math.isnan(value):
        raise ValueError(f"{key} is not a number")
    return finite(value)


def _load(text: Text) -> Any:
    steps = np.frombuffer(text.data.translate(_STEPS, _NOT_BRACKETS), np.int8)
    depths = steps.cumsum(dtype=np.int8)  # it passes the limit long before it can wrap round
    too_deep = InputError(f"{text.path}: the JSON is nested more than {MAX_NESTING} deep")
    if depths.max() > MAX_NESTING:
        raise too_deep
    try:
        return json.loads(text.data.decode(errors="replace").rstrip())
    except json.JSONDecodeError as error:
        cause = f"the JSON is cut short or damaged ({error.msg}, column {error.colno})"
        raise InputError(f"{text.path}, line {error.lineno}: {cause}") from None
    except RecursionError:  # brackets inside strings hid the depth
        raise too_deep from None
    except ValueError:
        raise InputError(f"{text.path}: the JSON has a number with too many digits") from None
