"""Looks for better plans on a second thread, while the first works on the bound.

On hard instances the relaxation's bound is close and its integer points are slow to come. Two
moves take turns here, and each keeps most of the current lightpaths: a dive, which rounds the
linear program one column at a time, and a small integer program over the doubtful pairs.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

import numpy as np

from ringgroom.staged.engine import Engine, Floats
from ringgroom.staged.record import Record
from ringgroom.staged.relaxation import Relaxation

# With alpha near 1, plans of one cost abound. Those that switch less leave more room to improve.
_LEAST_SWITCHING_COST = 0.05
_SIDESTEP = 0.1  # how much worse a dive's result may be, and still be kept
_DEAD_ENDS = 2
_SUBPROBLEM_SECONDS = 1.0
_QUICK_SEARCH = {
    "mip_abs_gap": 0.05,
    "mip_max_nodes": 200,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "time_limit": 3 * _SUBPROBLEM_SECONDS,
}


class LocalSearch:
    def __init__(
        self, relaxation: Relaxation, record: Record, seed: int, over: Callable[[], bool]
    ) -> None:
        self.relaxation, self.record, self.b = relaxation, record, relaxation.b
        self.random = np.random.default_rng(seed)
        self.done = threading.Event()
        self.search_over = over
        self.cost = relaxation.model.cost.copy()
        flows = relaxation.grooming
        self.cost[flows.f] = np.maximum(self.cost[flows.f], _LEAST_SWITCHING_COST * flows.onward)
        self.most = relaxation.model.upper[self.b].astype(float)
        self.size = 40.0

    def over(self) -> bool:
        return self.done.is_set() or self.search_over()

    @contextmanager
    def running(self, after: float) -> Iterator[None]:
        timer = threading.Timer(after, self.run)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            self.done.set()

    def run(self) -> None:
        self.lp = Engine(self.relaxation.model, np.s_[:0], self.cost)
        root = self.lp.solve().x
        x = self._dive(np.zeros(len(self.b)), inf, noise=0)
        if root is None or x is None:
            return
        moves = [self._redive, self._subproblem]
        spent = [0.0] * len(moves)
        while not self.over():
            if self.record.could_improve(float(self.relaxation.model.cost @ x)):
                self.record.offer(self.relaxation.complete(x, _SUBPROBLEM_SECONDS, self.over))
            following = None
            while following is None and not self.over():
                k, began = spent.index(min(spent)), monotonic()
                following = moves[k](x, root)
                spent[k] += monotonic() - began
            x = x if following is None else following

    def _redive(self, x: Floats, _: Floats) -> Floats | None:
        freed = self.random.random(len(self.b)) < self.random.uniform(0.1, 0.5)
        return self._dive(
            np.where(freed, 0, np.rint(x[self.b])), float(self.cost @ x) + _SIDESTEP, 0.3
        )

    def _dive(self, least: Floats, cutoff: float, noise: float) -> Floats | None:
        """Round up the count that is nearest to it, again and again; at a dead end, step back."""
        self.lp.set(objective_bound=cutoff)
        choices, dead_ends = [(least, self.most)], 0
        while choices and dead_ends <= _DEAD_ENDS and not self.over():
            least, most = choices.pop()
            self.lp.restrict(self.b, least, most)
            found = self.lp.solve()
            if found.x is None or found.cost > cutoff:
                dead_ends += 1
                continue
            whole = np.floor(found.x[self.b] + 1e-6)
            part = found.x[self.b] - whole
            if (part < 1e-6).all():
                return found.x
            k = np.argmax(np.where(part < 1e-6, -1, part + noise * self.random.random(len(part))))
            here = np.arange(len(part)) == k
            choices += [
                (least, np.where(here, whole, most)),
                (np.where(here, whole + 1, least), most),
            ]
        return None

    def _subproblem(self, x: Floats, root: Floats) -> Floats | None:
        counts, began = np.rint(x[self.b]), monotonic()
        doubt = 0.1 + np.abs(counts - root[self.b]) + 0.5 * self._borderline(counts)
        free = np.zeros(len(counts))
        free[np.argsort(self.random.random(len(counts)) / doubt)[: int(self.size)]] = 1
        engine = Engine(self.relaxation.model, self.b, self.cost, **_QUICK_SEARCH)
        engine.restrict(self.b, np.maximum(counts - free, 0), np.minimum(counts + free, self.most))
        found = engine.solve(x, watch=lambda _: self.over())
        growth = 1.15 if monotonic() - began < _SUBPROBLEM_SECONDS else 0.85
        self.size = float(np.clip(self.size * growth, 10, len(counts)))
        return found.x if found.cost < self.cost @ x - 1e-6 else None

    def _borderline(self, counts: Floats) -> Floats:
        """Near 1 where the last lightpath is about as full as the fullest ones dropped."""
        instance, pairs = self.relaxation.instance, self.relaxation.pairs
        rest = (pairs.of(instance.demands) - 1) % instance.capacity + 1
        dropped = rest[counts < pairs.of(instance.direct_lightpaths)]
        border = 2 * dropped.mean() if len(dropped) else 0
        return np.asarray(np.exp(-32 * ((rest - border) / instance.capacity) ** 2))
