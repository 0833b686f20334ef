"""A temporary folder that is removed even if this process is killed."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ringgroom._base.files import writing_to
from ringgroom.solvers import guard


@contextmanager
def guarded_folder() -> Iterator[Path]:
    with ExitStack() as stack:
        with writing_to(Path("the folder for temporary files")):
            folder = tempfile.mkdtemp(prefix="ringgroom-")
            stack.callback(guard.remove_folder, folder)
            watcher = subprocess.Popen(
                [sys.executable, "-I", "-S", guard.__file__, "", folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        stack.enter_context(watcher)
        stack.callback(watcher.kill)
        yield Path(folder)
