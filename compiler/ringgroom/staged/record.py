"""The best plan and the best bound so far."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

from ringgroom.bounds import meets, round_up
from ringgroom.instance import Instance
from ringgroom.plan import Plan, relative_gap
from ringgroom.verifier import verified


@dataclass(frozen=True)
class Stage:
    """The news that a stage begins."""

    name: str
    highs_version: str


@dataclass
class Record:
    """Tells each improvement, a plan or a bound, to `tell`. Threads may share it."""

    instance: Instance
    gap: float
    bound: float
    plan: Plan | None = None
    tell: Callable[[Plan | float], None] = lambda _: None
    _heard: float = -inf
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def cost(self) -> float:
        return inf if self.plan is None or self.plan.objective is None else self.plan.objective

    @property
    def settled(self) -> bool:
        """Whether the instance is proved infeasible, or the plan is within the gap."""
        if self.plan is None or self.plan.objective is None:
            return self.plan is not None
        return (
            meets(self.bound, self.cost) or (relative_gap(self.cost, self.bound) or 0) <= self.gap
        )

    def could_improve(self, cost: float) -> bool:
        """Whether a relaxed point of this cost leaves room for a better plan."""
        return not meets(round_up(self.instance, cost), self.cost)

    def offer(self, plan: Plan | None) -> None:
        with self._lock:
            if plan and (self.plan is None or (plan.objective or 0) < self.cost):
                self.plan = verified(plan)
                self.tell(plan)

    def raise_bound(self, bound: float) -> None:
        """Take a solver's bound on any relaxation."""
        with self._lock:
            if max(self._heard, self.bound) < bound < inf:
                self._heard = bound
                if (rounded := round_up(self.instance, bound)) > self.bound:
                    self.bound = rounded
                    self.tell(rounded)
