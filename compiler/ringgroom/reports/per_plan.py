"""Lets the page, the workbook, the CSV files and the terminal share what is slow to work out."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from ringgroom.problem.plan import Plan

T = TypeVar("T")


def per_plan(work: Callable[[Plan], T]) -> Callable[[Plan], T]:
    """Keep the result for as long as that very plan lives. Callers must not change it."""
    known: dict[int, tuple[Any, T]] = {}

    @wraps(work)
    def result(plan: Plan) -> T:
        if (key := id(plan)) not in known:
            known[key] = weakref.ref(plan, lambda _: known.pop(key, None)), work(plan)
        return known[key][1]

    return result
