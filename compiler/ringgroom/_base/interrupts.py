"""Ctrl-C, and the signals of a batch queue or a dropped connection, which act as it does."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]
_ECHO = 0.5  # seconds in which a second signal, as `timeout` sends one, counts as the first


class _Handler:
    """Raises KeyboardInterrupt; or the first time, if it has an event, sets that."""

    def __init__(self, event: threading.Event | None) -> None:
        self._event, self._last = event, -inf

    def __call__(self, *_: object) -> None:
        if monotonic() > self._last + _ECHO:
            self._last = monotonic()
            if self._event is None or self._event.is_set():
                raise KeyboardInterrupt
            self._event.set()


def raise_on_interrupt() -> None:
    """For a command, so that it cleans up after any of the signals."""
    _install(_Handler(None))


@contextmanager
def catching_interrupt() -> Iterator[threading.Event]:
    """Turn the first interrupt into an event, so that a solve can end with its best plan."""
    interrupted = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    previous = _install(_Handler(interrupted)) if is_main else {}
    try:
        yield interrupted
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _install(handler: _Handler) -> "dict[int, signal._HANDLER]":
    """A program's own use of SIGTERM and SIGHUP stands, and so does `nohup`."""
    previous = {}
    for number in _SIGNALS:
        present = signal.getsignal(number)
        free = number == signal.SIGINT or present == signal.SIG_DFL or isinstance(present, _Handler)
        if free and present is not None:
            previous[number] = signal.signal(number, handler)
    return previous
