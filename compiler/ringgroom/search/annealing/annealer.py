"""The search as its caller sees it: run a slice, read the best plan, hand over another's."""

from collections.abc import Iterable
from math import inf

import numpy as np

from ringgroom.problem.flows import Flow
from ringgroom.problem.ring import Ints
from ringgroom.search.annealing.compiler import is_ready
from ringgroom.search.annealing.cooling import EARLY_FARE
from ringgroom.search.annealing.kernel import anneal, store_routes
from ringgroom.search.annealing.starts import own_start
from ringgroom.search.annealing.state import STATE
from ringgroom.search.annealing.task import Grooming, Task, layer_of
from ringgroom.search.annealing.transfer import install, install_rules, read_best, set_limit

FIRST_CYCLE = 3000  # steps, times n^2
DEAREST_UNIT = 16  # in lightpaths; beyond that, the search steers as if lightpaths were free


def must_compile() -> bool:
    """Whether the first `Annealer` of this process will wait for the compiler."""
    return not (is_ready(anneal) and is_ready(store_routes))


class Annealer:
    """One search, for one thread at a time. It makes its own start.

    `budget` is the whole work that it will get, if that is known. With no `progress` given to
    `run`, the plan then depends only on the seed and the work, however that is sliced.
    """

    def __init__(self, task: Task, seed: int = 0, budget: float = inf) -> None:
        self.task = task
        self._states = np.zeros(1, STATE)
        self._best: Grooming | None = None
        self._granted = 0
        self._first_report: tuple[int, float] | None = None

        s = self._s = self._states[0]
        lightpath, unit = task.lot * task.lightpath_price, task.lot * task.switching_price
        install_rules(s, task)
        s["lightpath_price"], s["switching_price"] = lightpath, unit
        s["unit_price"] = unit / lightpath if unit < DEAREST_UNIT * lightpath else DEAREST_UNIT
        s["random"] = np.random.PCG64(seed).random_raw()
        s["budget"], s["cycle_length"] = self._steps(budget), FIRST_CYCLE * task.n**2
        s["scale"], s["early_fare"] = 1, EARLY_FARE
        self.discard_best()
        self.set_limit(task.wavelengths)
        start = own_start(task)
        if not install(self._states, task, start):
            # Detours round barred pairs overflow the pools; the search will find shorter ones.
            install(self._states, task, Grooming(start.counts, []))
        self._consider(start)
        anneal(self._states, 0)  # any wait for the compiler comes now

    @property
    def work(self) -> int:
        """The work of all slices so far."""
        return self._granted

    @property
    def moves(self) -> int:
        """The moves proposed so far."""
        return int(self._s["proposed"])

    @property
    def limit(self) -> int:
        """The most lightpaths that a plan may have on a fibre."""
        return int(self._s["limit"])

    @property
    def best_cost(self) -> float:
        """The cost of `best()`, idle lightpaths included; infinite while no plan has fitted."""
        return float(self._s["best_cost"]) + self.task.fixed_cost

    def best(self) -> Grooming | None:
        """The best plan within the limit: the same object, until the search finds a better."""
        if self._s["improved"]:
            self._best, self._s["improved"] = read_best(self._s, self.task), False
        return self._best

    def run(self, work: int, progress: float | None = None) -> None:
        """Search for a slice. `progress` is the share of the caller's time that has gone."""
        if progress is not None:
            self._first_report = first = self._first_report or (self._granted, progress)
            if progress > first[1]:
                pace = (self._granted - first[0]) / (progress - first[1])
                left = max(pace * (1 - progress), work)
                self._s["budget"] = self._steps(self._granted + left)
        self._granted += int(work)
        anneal(self._states, int(self._steps(self._granted)))

    def adopt(self, counts: Ints, flows: Iterable[Flow]) -> None:
        """Go on from this plan, at the present temperature. It need not fit, but must deliver."""
        allowed = np.clip(counts, *self.task.bounds()).astype(np.int64)
        start = Grooming(allowed, self._checked(flows))
        self.best()  # read it before it is overwritten
        install(self._states, self.task, start)
        self._consider(start)

    def set_limit(self, limit: int) -> None:
        """Allow so many lightpaths on a fibre from now on. A best plan with more is dropped."""
        set_limit(self._s, self.task, max(limit, 0))
        if self._s["best_peak"] > limit:
            self.discard_best()

    def discard_best(self) -> None:
        """Forget the best plan, say for want of wavelengths, so that a dearer one may follow."""
        s, self._best = self._s, None
        s["best_cost"], s["too_many"], s["best_peak"], s["improved"] = inf, inf, 0, False

    def _steps(self, work: float) -> float:
        """A step of a large ring takes longer, as its tables outgrow the processor's cache."""
        return work * 128 / (128 + self.task.n)

    def _checked(self, flows: Iterable[Flow]) -> list[Flow]:
        given = (Flow(*flow) for flow in flows)
        checked = [Flow(tuple(stops), int(units), way) for stops, units, way in given if units]
        n, undelivered = self.task.n, self.task.amounts.tolist()
        for stops, units, way in checked:
            on_the_ring = len(stops) > 1 and min(stops) >= 0 and max(stops) < n
            if units < 0 or not on_the_ring or layer_of(way) not in range(len(undelivered)):
                raise ValueError(f"not a flow: {units} units over {stops}")
            undelivered[layer_of(way)][stops[0]][stops[-1]] -= units
        if np.any(undelivered):
            raise ValueError("the flows do not deliver the demands")
        return checked

    def _consider(self, start: Grooming) -> None:
        """Keep a start as the best plan, if it is that."""
        s, task = self._s, self.task
        loads, usage = task.loads(start.flows), task.usage(start.counts)
        if (usage > task.limits(self.limit)).any() or (
            loads > task.held(start.counts, loads)
        ).any():
            return
        lightpaths, switched = (
            int(start.counts.sum()) // task.lot,
            int(loads.sum() - task.own.sum()),
        )
        cost = s["lightpath_price"] * lightpaths + s["switching_price"] * switched
        peak = int(usage[:2].max())
        if (cost, switched, peak) < (s["best_cost"], s["best_switched"], s["best_peak"]):
            self._best = start
            s["best_cost"], s["best_switched"], s["best_peak"] = cost, switched, peak
