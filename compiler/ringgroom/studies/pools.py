"""Where trials run: here, or wherever else a `Pool` sends them."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from ringgroom._base.errors import RinggroomError
from ringgroom.studies.results import StudyRow
from ringgroom.studies.trial import Trial, failed

Key = TypeVar("Key")
LOST = "the scheduler was lost; what is done is saved, and the same command does the rest"
_TICK = 0.2  # on Windows, only a wait that ends lets Ctrl-C through


@dataclass(frozen=True)
class Pool:
    """`room()` is how many trials can run at once, which on a cluster may change."""

    submit: Callable[[Trial], Future[StudyRow]]
    room: Callable[[], int]

    def results(self, trials: Iterator[tuple[Key, Trial]]) -> Iterator[tuple[Key, StudyRow]]:
        """Rows as they come. A trial is asked for only when there is room to begin it."""
        running: dict[Future[StudyRow], tuple[Key, Trial]] = {}
        while True:
            while len(running) < self.room() and (entry := next(trials, None)):
                running[self.submit(entry[1])] = entry
            if not running:
                return
            for future in wait(running, _TICK, FIRST_COMPLETED).done:
                key, trial = running.pop(future)
                if future.cancelled():
                    raise RinggroomError(LOST)
                error = future.exception()
                yield key, failed(trial.row, error) if error else future.result()


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    """Up to `jobs` solver processes, each minded by a thread. Leaving ends them all.

    Every solve starts a process of its own, so `multiprocessing` would add nothing but its need
    to import the user's script again.
    """
    over = threading.Event()
    with ThreadPoolExecutor(jobs) as threads:
        try:
            yield Pool(lambda trial: threads.submit(trial.run, over.is_set), lambda: jobs)
        finally:
            over.set()
