"""When each trial of a study runs: in order, as there is room, until the budget is spent."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from itertools import count
from math import inf
from time import monotonic
from typing import TypeVar

from ringgroom._base.errors import InputError, RinggroomError
from ringgroom._base.values import whole_number
from ringgroom.studies.pools import LOST, cluster_pool, local_pool
from ringgroom.studies.trial import Result, Trial, failed

Case = TypeVar("Case")
OnProgress = Callable[[int, int], None]  # the runs that are dealt with, and all the runs

_MAX_JOBS = 1024
_TICK = 0.2  # on Windows, only a wait that ends lets Ctrl-C through


@dataclass(frozen=True)
class Schedule:
    jobs: int = 1
    scheduler: str | None = None
    budget: float | None = None
    progress: OnProgress | None = None

    def __post_init__(self) -> None:
        whole_number(self.jobs, "--jobs", 1, _MAX_JOBS)
        if self.scheduler is not None and self.jobs != 1:
            raise InputError("--jobs is for this machine; a cluster runs as many as it has threads")
        if self.budget is not None and not self.budget > 0:
            raise InputError(f"--budget should be above 0 seconds, not {self.budget}")

    def run(
        self,
        cases: Sequence[Case],
        trial_of: Callable[[Case], Trial | None],
        keep: Callable[[Case, Result], None],
        done: int = 0,
    ) -> bool:
        """Hand each result to `keep` as it comes, and say whether Ctrl-C cut that short.

        A case's trial is asked for only when it can begin. `done` runs were made earlier.
        """
        waiting, deadline = deque(cases), monotonic() + (self.budget or inf)
        running: dict[Future[Result], tuple[Case, Trial]] = {}
        tell, total = self.progress or (lambda done, total: None), done + len(cases)
        counts = count(done + 1)
        pool = local_pool(self.jobs) if self.scheduler is None else cluster_pool(self.scheduler)
        try:
            tell(done, total)
            if not cases:  # a finished sweep needs no scheduler
                return False
            with pool as (submit, room):
                while running or (waiting and monotonic() < deadline):
                    while len(running) < room() and waiting and monotonic() < deadline:
                        if trial := trial_of(case := waiting.popleft()):
                            running[submit(trial)] = case, trial
                        else:
                            tell(next(counts), total)
                    for future in wait(running, _TICK, FIRST_COMPLETED).done:
                        case, trial = running.pop(future)
                        keep(case, _result(trial, future))
                        tell(next(counts), total)
        except KeyboardInterrupt:
            return True
        return False


def _result(trial: Trial, future: Future[Result]) -> Result:
    if future.cancelled():
        raise RinggroomError(LOST)
    return failed(trial.row, error) if (error := future.exception()) else future.result()
