"""A small process that cleans up if the parent is killed: it ends the child and removes its files.

The child cannot be left to do that, since a solver that holds the GIL stops all its threads.
This file runs as a script, so it imports only the standard library.
"""

import os
import signal
import sys
from contextlib import suppress


def leave_signals_to_the_parent() -> None:
    """A batch queue signals every process of a job. The parent then stops the others in order."""
    for name in filter(vars(signal).__contains__, ("SIGTERM", "SIGHUP")):
        signal.signal(getattr(signal, name), signal.SIG_IGN)


def kill_group(leader: int) -> None:
    """Kill a process and all that it started."""
    if sys.platform == "win32":
        import subprocess

        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


def remove_folder(folder: str) -> None:
    """Try for a while: a process that was just killed may still hold a file."""
    import shutil
    import time

    for _ in range(20):
        shutil.rmtree(folder, ignore_errors=True)
        if not os.path.lexists(folder):
            return
        time.sleep(0.05)


if __name__ == "__main__":
    leave_signals_to_the_parent()
    for leader in sys.stdin.buffer.read().split():  # this returns when the parent has died
        kill_group(int(leader))
    remove_folder(sys.argv[1])
