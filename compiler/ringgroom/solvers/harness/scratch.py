"""A temporary folder, and processes that work in it. All go even if this process is killed."""

import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

from ringgroom._base.errors import SolverError
from ringgroom._base.files import writing_to
from ringgroom.solvers.harness import guard

TEMPORARY = Path("the folder for temporary files")


class ScratchFolder:
    """Leaving the `with` block ends the processes and removes `path`. `label` is for errors."""

    def __init__(self, label: str = "the solver") -> None:
        self._label = label
        self._processes = ExitStack()
        with writing_to(TEMPORARY):
            self.path = Path(tempfile.mkdtemp(prefix="ringgroom-"))
        try:
            quiet = subprocess.DEVNULL
            self._guard = self._python(["-I", "-S", guard.__file__], stdout=quiet, stderr=quiet)
        except SolverError:
            guard.remove_folder(str(self.path))
            raise

    def spawn(self, arguments: list[str], **options: Any) -> "subprocess.Popen[bytes]":
        """Run Python under the guard, with the folder as its last argument."""
        process = self._python(arguments, **options)
        self._processes.callback(_end, process)
        assert self._guard.stdin
        with suppress(OSError):
            self._guard.stdin.write(b"%d\n" % process.pid)
            self._guard.stdin.flush()
        return process

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._processes.close()
        guard.remove_folder(str(self.path))
        _end(self._guard)

    def _python(self, arguments: list[str], **options: Any) -> "subprocess.Popen[bytes]":
        try:
            return subprocess.Popen(
                [sys.executable, *arguments, str(self.path)],
                stdin=subprocess.PIPE,
                # A group of its own keeps the terminal's Ctrl-C from a process.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                **options,
            )
        except OSError as error:  # too many processes or open files, or too little memory
            cause = error.strerror or error
            raise SolverError(f"{self._label} cannot be started: {cause}") from None


def _end(process: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), process:
        if process.returncode is None:
            guard.kill_group(process.pid)
