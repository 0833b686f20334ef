"""Which solvers are usable here. Each is asked in a child, since an import can crash or hang."""

import time
from contextlib import ExitStack
from dataclasses import dataclass

from ringgroom._base.errors import SolverError
from ringgroom.solvers.child import Child
from ringgroom.solvers.registry import NAMES, Entry, look_up

_PATIENCE = 20.0  # seconds


@dataclass(frozen=True)
class SolverInfo:
    """`route` is "package NAME" or "program PATH". `problem` says why a solver is not usable.

    `usable` means that it starts. A licence may still refuse a model.
    """

    name: str
    usable: bool
    version: str | None
    route: str | None
    how_to_get: str
    problem: str | None = None


def list_solvers() -> list[SolverInfo]:
    """Every solver that ringgroom knows, installed or not."""
    entries = [look_up(name) for name in NAMES]
    deadline = time.monotonic() + _PATIENCE
    with ExitStack() as stack:
        children = {
            entry: stack.enter_context(
                Child("it", "ringgroom.solvers.adapter:identify", entry.name)
            )
            for entry in entries
            if entry.has_package() or entry.find_program()
        }
        return [_info(entry, children.get(entry), deadline) for entry in entries]


def _info(entry: Entry, child: Child | None, deadline: float) -> SolverInfo:
    problem = "not installed"
    if child:
        try:
            for program, version in filter(
                None, child.messages(lambda: time.monotonic() > deadline, 0)
            ):
                route = f"program {program}" if program else f"package {entry.package}"
                return SolverInfo(entry.name, True, version, route, entry.how_to_get)
            problem = f"it gave no answer in {_PATIENCE:g} s"
        except SolverError as error:
            problem = str(error).splitlines()[0]
    return SolverInfo(entry.name, False, None, None, entry.how_to_get, problem)
