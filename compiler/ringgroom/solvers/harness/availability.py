"""Which solvers are usable here. Each is asked in a child, since an import can crash or hang."""

import os
import time
from contextlib import ExitStack
from dataclasses import dataclass

from ringgroom._base.errors import SolverError
from ringgroom.solvers.harness.child import Child, Parent
from ringgroom.solvers.registry import NAMES, look_up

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
    deadline = time.monotonic() + _PATIENCE
    with ExitStack() as stack:
        children = {
            name: stack.enter_context(Child("it", f"{__name__}:identify", name))
            for name in NAMES
            if look_up(name).is_installed()
        }
        return [_info(name, children.get(name), deadline) for name in NAMES]


def identify(parent: Parent, name: str) -> None:
    """The child's task: send the route and the version."""
    adapter = look_up(name)
    program = adapter.route()
    os.chdir(parent.scratch)
    try:
        version = adapter.version(program)
    except Exception as error:
        raise SolverError(f"it does not start ({error})") from None
    parent.send((f"program {program}" if program else f"package {adapter.package}", version))


def _info(name: str, child: Child | None, deadline: float) -> SolverInfo:
    how_to_get = look_up(name).how_to_get
    problem = "not installed"
    if child:
        try:
            told = child.messages(lambda: time.monotonic() > deadline, 0)
            for route, version in filter(None, told):
                return SolverInfo(name, True, version, route, how_to_get)
            problem = f"it gave no answer in {_PATIENCE:g} s"
        except SolverError as error:
            problem = str(error).splitlines()[0]
    return SolverInfo(name, False, None, None, how_to_get, problem)
