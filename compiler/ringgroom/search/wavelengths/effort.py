"""A limit on work in place of time, so that a seed gives the same result on any machine."""

from collections.abc import Callable

_POLL_EVERY = 20_000  # steps, which is about 10 ms


class Effort:
    """Counts steps, each about half a microsecond, and now and then asks whether to stop."""

    def __init__(self, stop: Callable[[], bool] = lambda: False) -> None:
        self.steps = 0
        self.stopped = False
        self._stop, self._next_poll = stop, 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps >= self._next_poll and not self.stopped:
            self.stopped, self._next_poll = self._stop(), self.steps + _POLL_EVERY

    def within(self, limit: int) -> bool:
        return self.steps < limit and not self.stopped
