"""Runs a task in a child process that can always be stopped and never outlives its parent.

A solver may ignore its own time limit, and Ctrl-C, for minutes. So it runs in a child that sends
each result as soon as it has it. The parent asks it to stop, waits a moment, and then kills it.
The child is a fresh interpreter, not a `multiprocessing` one: that is safe beside threads, works
in a daemon such as a Dask worker, and does not import the user's script again.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from typing import IO, Any, Self

from ringgroom.errors import RinggroomError, SolverError

_TICK = 0.1
_ENDED = object()
# The child takes the parent's import path, so both run the same code, wherever it is installed.
_BOOT = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from ringgroom.solvers.child import serve; serve()"
)


class Parent:
    """What a task sees of the process that started it."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self.wants_stop = threading.Event()
        self._pipe = pipe
        self._lock = threading.Lock()

    def send(self, message: object) -> None:
        with self._lock:
            pickle.dump(message, self._pipe)
            self._pipe.flush()


class Child:
    """Runs `task(parent, *arguments)`, where `task` is given as "module:function".

    Naming the task spares the parent the import of a solver. Leaving the `with` block kills the
    child and every process that it started.
    """

    def __init__(self, label: str, task: str, *arguments: object) -> None:
        self.killed = False
        self._label = label
        self._inbox: queue.Queue[object] = queue.Queue()
        self._output = tempfile.TemporaryFile()  # noqa: SIM115 - closed by __exit__
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            # No BLAS work is done there, and starting its threads slows the import of numpy.
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            # A group of its own keeps the terminal's Ctrl-C from it.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._briefed = threading.Event()
        brief = b"".join(pickle.dumps(part) for part in (sys.path, task, arguments))
        self._listener = threading.Thread(target=self._listen, args=[brief], daemon=True)
        self._listener.start()

    def messages(self, should_stop: Callable[[], bool], grace: float) -> Iterator[Any]:
        """Yield what the task sends, and None whenever it has been silent for a moment.

        Once `should_stop()`, the task has `grace` seconds to end; `killed` says that it did not.
        """
        kill_at = None
        while True:
            if kill_at is None and self._briefed.is_set() and should_stop():
                kill_at = time.monotonic() + grace
                self._tell(b"stop\n")
            if kill_at is not None and time.monotonic() > kill_at and not self.killed:
                self.killed = True
                _kill_group(self._process.pid)
            try:
                message = self._inbox.get(timeout=_TICK)
            except queue.Empty:
                message = None
            if isinstance(message, _Finished):
                if message.error:
                    raise message.error
                return
            if message is _ENDED:
                if self.killed:
                    return
                raise SolverError(self._crash_report())
            yield message

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process.returncode is None:
            _kill_group(self._process.pid)
        self._listener.join()
        with suppress(OSError), self._output, self._process:
            pass

    def _tell(self, data: bytes) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.write(data)
            self._process.stdin.flush()

    def _listen(self, brief: bytes) -> None:
        assert self._process.stdout
        self._tell(brief)
        self._briefed.set()
        try:
            with suppress(EOFError, pickle.UnpicklingError):
                while True:
                    self._inbox.put(pickle.load(self._process.stdout))
        finally:
            self._inbox.put(_ENDED)

    def _crash_report(self) -> str:
        _kill_group(self._process.pid)
        code = self._process.wait()
        cause = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
        self._output.seek(max(self._output.seek(0, os.SEEK_END) - 1000, 0))
        last_words = self._output.read().decode(errors="replace").strip().splitlines()[-3:]
        return "\n  ".join([f"{self._label} crashed ({cause})", *last_words])


@contextmanager
def catching_interrupt() -> Iterator[threading.Event]:
    """Turn the first Ctrl-C into an event, so that a solve can end with its best plan."""
    interrupted = threading.Event()
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or previous is None:
        yield interrupted
        return

    def note(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, previous)

    signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)


@dataclass
class _Finished:
    error: RinggroomError | None = None


def serve() -> None:
    """The child's main function."""
    # Solvers print to standard output, so messages get a private copy of it.
    parent = Parent(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    try:
        module, function = pickle.load(sys.stdin.buffer).split(":")
        arguments = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_watch, args=[parent], daemon=True).start()
        getattr(import_module(module), function)(parent, *arguments)
        parent.send(_Finished())
    except RinggroomError as error:
        parent.send(_Finished(error))
    except BaseException:
        traceback.print_exc()
        sys.stderr.flush()
        os._exit(1)
    _kill_group(os.getpid())


def _watch(parent: Parent) -> None:
    """A line from the parent asks for a stop. The end of the pipe means that it has died."""
    while sys.stdin.buffer.readline():
        parent.wants_stop.set()
    _kill_group(os.getpid())


def _kill_group(leader: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)
