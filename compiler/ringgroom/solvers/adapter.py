"""What a solver's module provides, and the child's tasks that call it."""

import os
import re
from importlib import import_module
from typing import Protocol, cast

from ringgroom._base.errors import RinggroomError, SolverError
from ringgroom.milp.answer import Answer
from ringgroom.solvers.attempt import Attempt, Update
from ringgroom.solvers.child import Parent
from ringgroom.solvers.job import Job
from ringgroom.solvers.registry import Entry, look_up


class Adapter(Protocol):
    """A solver's module. One with no Python package in the catalogue has only the program half."""

    def package_version(self) -> str: ...

    def with_package(self, attempt: Attempt) -> Answer: ...

    def program_version(self, program: str) -> str | None: ...

    def with_program(self, attempt: Attempt, program: str) -> Answer | None:
        """None means that the program was stopped before it wrote anything."""


def solve(parent: Parent, job: Job, deadline: float) -> None:
    entry = look_up(job.solver.name)
    attempt = Attempt(parent, job, entry.title, deadline)
    adapter, program = _route(entry)
    os.chdir(parent.scratch)
    try:
        if program:
            attempt.send(Update(version=adapter.program_version(program)))
            parent.send(adapter.with_program(attempt, program))
        else:
            attempt.send(Update(version=adapter.package_version()))
            parent.send(adapter.with_package(attempt))
    except RinggroomError:
        raise
    except Exception as error:  # each package has errors of its own
        raise attempt.failure(str(error) or type(error).__name__) from None


def identify(parent: Parent, name: str) -> None:
    """Send the program's path (None for the package) and the version."""
    adapter, program = _route(look_up(name))
    os.chdir(parent.scratch)
    try:
        version = adapter.program_version(program) if program else adapter.package_version()
    except Exception as error:
        raise SolverError(f"it does not start ({error})") from None
    parent.send((program, version))


def _route(entry: Entry) -> tuple[Adapter, str | None]:
    """The adapter, and the program to run if there is no package that works."""
    adapter = cast(Adapter, import_module(entry.adapter))
    if entry.package and entry.has_package():
        fault = _fault_of_package(entry, entry.package, adapter)
        if not fault:
            return adapter, None
        if not entry.find_program():
            raise SolverError(f"the package {entry.package} {fault}")
    return adapter, entry.find_program()


def _fault_of_package(entry: Entry, package: str, adapter: Adapter) -> str | None:
    try:
        import_module(package)
    except Exception as error:
        return f"cannot be imported: {error}"
    if entry.oldest:
        version = adapter.package_version()
        if tuple(map(int, re.findall(r"\d+", version))) < entry.oldest:
            needed = ".".join(map(str, entry.oldest))
            return (
                f"is version {version}, and ringgroom needs {needed} or later: "
                f"pip install --upgrade {package}"
            )
    return None
