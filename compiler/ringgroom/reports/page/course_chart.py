"""The best plan's cost and the lower bound, against time."""

from itertools import pairwise
from math import floor, log10
from typing import NamedTuple

from ringgroom.problem.plan import Plan
from ringgroom.reports.typography import number

_WIDTH, _HEIGHT = 520, 170


class CourseChart(NamedTuple):
    """Two staircases as SVG paths, and the place and label of each tick."""

    cost: str
    bound: str
    times: list[tuple[float, str]]
    costs: list[tuple[float, str]]
    caption: str
    width: int = _WIDTH
    height: int = _HEIGHT


def course_chart(plan: Plan) -> CourseChart | None:
    """None if nothing changed during the solve."""
    values = [value for _, *pair in plan.history for value in pair if value is not None]
    if len({step[1:] for step in plan.history}) < 2 or not values or plan.objective is None:
        return None
    end = max(*(seconds or 0 for seconds, _, _ in plan.history), 1e-3)
    # The first plans can be many times too dear, and would flatten all that follows.
    low, near = min(values), max((plan.objective - min(values)) / 2, 0.02 * plan.objective)
    high = min(max(values), plan.objective + near)
    margin = 0.06 * (high - low) or 1

    def x(seconds: float) -> float:
        return round(_WIDTH * seconds / end, 1)

    def y(cost: float) -> float:
        return round(max(_HEIGHT * (high + margin - cost) / (high - low + 2 * margin), 0), 1)

    def staircase(column: int) -> str:
        steps = [
            (x(step[0] or 0), y(v)) for step in plan.history if (v := step[column]) is not None
        ]
        # A line that is above the chart enters from the top.
        return "".join(
            f"M{left} {top}H{right}V{up}" if top else f"M{right} 0V{up}"
            for (left, top), (right, up) in pairwise(steps)
        )

    times = [(x(tick), number(tick)) for tick in ticks(0, end)]
    costs = [(y(tick), number(tick)) for tick in ticks(low - margin, high + margin)]
    plans = [(seconds or 0, cost) for seconds, cost, _ in plan.history if cost is not None]
    found = next((seconds for seconds, cost in plans if cost <= plan.objective), end)
    caption = f"The first plan cost {number(plans[0][1])}. " if plans else ""
    caption += f"This one, of cost {number(plan.objective)}, was found after {found:.1f} s."
    return CourseChart(staircase(1), staircase(2), times, costs, caption)


def ticks(low: float, high: float) -> list[float]:
    """Three to six round numbers."""
    power = 10.0 ** floor(log10((high - low) / 5))
    step = next(power * k for k in (1, 2, 5, 10) if (high - low) / (power * k) <= 6)
    return [k * step for k in range(-floor(-low / step), floor(high / step) + 1)]
