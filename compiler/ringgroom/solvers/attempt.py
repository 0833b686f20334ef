"""The child's side of a solve: what an adapter is given, and how it tells the parent."""

import math
import os
import re
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ringgroom.errors import InputError, RinggroomError, SolverError
from ringgroom.files import read_chunks, write_chunks
from ringgroom.limits import MAX_MODEL_BYTES
from ringgroom.milp.solution import Point, Solution, finite
from ringgroom.solvers.catalogue import Entry, look_up
from ringgroom.solvers.child import Parent
from ringgroom.solvers.job import Job

_REPORT_EVERY = 0.2
_LONGEST = 2e6  # seconds; GLPK counts milliseconds in 32 bits
_MPS_START = re.compile(rb"\s*(\*|NAME\b|ROWS\b|OBJSENSE\b)")
_TOO_LARGE = re.compile(r"size-limited|size limits exceeded|too many rows and columns", re.I)


@dataclass(frozen=True)
class Update:
    """News from a running solver. A `point` comes with its own objective."""

    objective: float | None = None
    bound: float | None = None
    point: Point | None = None
    version: str | None = None
    warning: str | None = None


class Attempt:
    """One run of one solver.

    Adapters work in a scratch folder, where the model has a plain name and is unpacked: several
    solvers stumble over spaces, dashes, other scripts or gzip. `log` is open for appending.
    """

    def __init__(self, parent: Parent, job: Job, title: str, deadline: float) -> None:
        self.solver = job.solver
        self.start = job.start
        self.title = title
        self.scratch = parent.scratch
        self.wants_stop = parent.wants_stop
        self.model = _stage(job.model, parent.scratch)
        self.log_path = job.log
        self.log = job.log.open("a", encoding="utf-8", buffering=1)
        self._parent = parent
        self._deadline = deadline
        self._names: NDArray[np.bytes_] | None = None
        self._version: str | None = None
        self._reported = -math.inf

    def seconds_left(self) -> float:
        return min(max(self._deadline - time.monotonic(), 0.01), _LONGEST)

    def loaded(self, version: str, names: Sequence[str]) -> None:
        """Note the columns, in the order in which this solver gives values."""
        self._version = version
        self._names = np.array([name.encode() for name in names], dtype=np.bytes_)
        self._parent.send(Update(version=version))

    def start_values(self) -> NDArray[np.float64]:
        """The start, in this solver's order of columns."""
        assert self.start and self._names is not None
        names, values = self.start.names, self.start.values
        if len(values) == len(self._names):
            if names is None or np.array_equal(names, self._names):
                return values
            order = np.argsort(names)[np.argsort(np.argsort(self._names))]
            if np.array_equal(names[order], self._names):
                return values[order]
        raise SolverError(f"the start does not have the columns that {self.title} read")

    def report(self, objective: float | None, bound: float | None) -> None:
        """Pass on progress. Solvers call this thousands of times a second."""
        if time.monotonic() - self._reported > _REPORT_EVERY:
            self._reported = time.monotonic()
            self.send(Update(finite(objective), finite(bound)))

    def found(self, values: ArrayLike, objective: float) -> None:
        """Pass on an integer point at once, so that it survives if the solver is killed."""
        self.send(Update(objective, point=self._point(values)))

    def warn(self, message: str) -> None:
        self.send(Update(warning=message))

    def send(self, update: Update) -> None:
        self._parent.send(update)

    def result(
        self,
        status: str,
        best: tuple[ArrayLike, float] | None,
        bound: float | None,
        *,
        optimal: bool,
        infeasible: bool,
    ) -> Solution:
        """A package's answer. Its "optimal" is a proof only where its bound meets the point."""
        point, objective = (self._point(best[0]), best[1]) if best else (None, None)
        bound = None if infeasible else finite(bound)
        closed = objective is not None and bound is not None and objective - bound <= 1e-9
        return Solution(
            self.title,
            status,
            point,
            objective,
            bound,
            optimal and closed,
            infeasible,
            self._version,
        )

    @contextmanager
    def setting(self, option: str, value: object) -> Iterator[None]:
        """Blame a failure on the user's option."""
        try:
            yield
        except Exception as error:
            raise self.bad_option(option, value, str(error)) from None

    def bad_option(self, option: str, value: object, cause: str) -> InputError:
        return InputError(f"{self.title} refuses the option {option}={value}: {cause.strip()}")

    def failure(self, cause: str) -> SolverError:
        if _TOO_LARGE.search(cause):
            return SolverError(
                f"the model is too large for this licence of {self.title}; HiGHS, SCIP, CBC and "
                f"GLPK have no such limit. {self.title} says: {cause.strip()}"
            )
        return SolverError(f"{self.title} failed: {cause.strip()}")

    def _point(self, values: ArrayLike) -> Point:
        return Point(self._names, np.array(values, dtype=np.float64))


class Adapter(Protocol):
    """A solver's module. One with no Python package in the catalogue has only the program half."""

    def package_version(self) -> str: ...

    def with_package(self, attempt: Attempt) -> Solution: ...

    def program_version(self, program: str) -> str | None: ...

    def with_program(self, attempt: Attempt, program: str) -> Solution | None:
        """None means that the program was stopped before it wrote anything."""


def adapter_of(entry: Entry) -> Adapter:
    return cast(Adapter, import_module(entry.adapter))


def solve(parent: Parent, job: Job, deadline: float) -> None:
    """The child's task for a named solver."""
    entry = look_up(job.solver.name)
    attempt = Attempt(parent, job, entry.title, deadline)
    program = None if entry.has_package() else entry.find_program()
    os.chdir(parent.scratch)
    try:
        adapter = adapter_of(entry)
        parent.send(
            adapter.with_program(attempt, program) if program else adapter.with_package(attempt)
        )
    except RinggroomError:
        raise
    except Exception as error:  # each package has errors of its own
        raise attempt.failure(str(error) or type(error).__name__) from None


def as_text(value: str | float | bool, words: tuple[str, str] = ("0", "1")) -> str:
    """An option's value as a command line gives it. `words` are the solver's false and true."""
    if isinstance(value, bool):
        return words[value]
    return value if isinstance(value, str) else f"{value:.17g}"


def _stage(model: Path, scratch: Path) -> Path:
    head = next(read_chunks(model, MAX_MODEL_BYTES), b"")
    staged = scratch / ("model.mps" if _MPS_START.match(head) else "model.lp")
    with model.open("rb") as file:
        packed = file.read(len(head)) != head
    if packed:
        write_chunks(staged, read_chunks(model, MAX_MODEL_BYTES))
        return staged
    try:
        staged.symlink_to(model)
    except OSError:  # Windows allows links only to some users
        shutil.copyfile(model, staged)
    return staged
