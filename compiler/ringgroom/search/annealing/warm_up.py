"""Fills numba's cache in a process of its own, which finishes even if the solve ends first.

Otherwise a user whose solves are all shorter than the compiling would never get the search.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from ringgroom.search.annealing.annealer import Annealer
from ringgroom.search.annealing.compiler import cache_folder
from ringgroom.search.annealing.kernel import anneal
from ringgroom.search.annealing.task import Task


@cache
def start_compiling() -> Callable[[], bool]:
    """Returns a test of whether that is done. With no cache to fill, an `Annealer` does it."""
    if not cache_folder(anneal):
        return lambda: True
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        cwd=Path(sys.executable).parent,  # and so holds no folder of the user's open
        start_new_session=True,
    )
    return lambda: process.poll() is not None


def warm_up() -> None:
    """Of several processes, one compiles, and the others find its result."""
    from filelock import FileLock

    if folder := cache_folder(anneal):
        with FileLock(folder / "compiling.lock"):
            Annealer(Task(1 - np.eye(3, dtype=np.int64), 2, 2, 1.0, 1.0))


if __name__ == "__main__":
    warm_up()
