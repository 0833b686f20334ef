"""What `compiling.py` times. Each job prepares in a folder, and returns the timed part.

Imports are late, so that a process holds only the library that it measures. The libraries import
late too, so each first does its work once on a tiny ring.
"""

import gzip
import subprocess
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from measuring import Work
from peers import writer
from peers.ring import Ring

TINY = Ring([[0, 1, 2], [3, 0, 4], [5, 6, 0]], wavelengths=2, capacity=16, alpha=0.5)


def _warmed(write: Callable[[Any, Path], object], tiny: Any, real: Any, path: Path) -> Work:
    write(tiny, path.with_name(f"tiny-{path.name}"))
    return partial(write, real, path)


def _instances(ring: Ring) -> list[Any]:
    from ringgroom import Instance

    return [Instance(**asdict(each)) for each in (TINY, ring)]


def build_and_write(ring: Ring, formulation: str, suffix: str, folder: Path) -> Work:
    from ringgroom.api.model_files import write_formulation
    from ringgroom.formulations import build

    def write(instance: Any, path: Path) -> None:
        write_formulation(build(instance, formulation), path)

    return _warmed(write, *_instances(ring), folder / f"model.{suffix}")


def whole_compile(ring: Ring, format_: str, folder: Path) -> Work:
    import ringgroom

    write = partial(ringgroom.compile, formulations="original", formats=format_)
    return _warmed(write, *_instances(ring), folder / "run")


def peer(name: str, ring: Ring, format_: str, folder: Path) -> Work:
    return _warmed(writer(name), TINY, ring, folder / f"model.{format_}")


def peer_files(name: str, ring: Ring, paths: list[Path], _: Path) -> Work:
    """Files to be checked. Another process makes them, because the libraries print."""
    return lambda: [writer(name)(ring, path) for path in paths]


def highs_writer(model: Path, format_: str, folder: Path) -> Work:
    from peers.checking import loaded

    return partial(loaded(model).writeModel, str(folder / f"model.{format_}"))


def gurobi_writer(model: Path, format_: str, folder: Path) -> Work:
    import gurobipy

    return partial(gurobipy.read(str(model)).write, str(folder / f"model.{format_}"))


def plain_write(model: Path, folder: Path) -> Work:
    return partial((folder / model.name).write_bytes, model.read_bytes())


def python_gzip(model: Path, level: int, folder: Path) -> Work:
    content = model.read_bytes()
    return lambda: (folder / "model.gz").write_bytes(gzip.compress(content, level))


def read_solution(tiny: tuple[Path, Path], real: tuple[Path, Path], _: Path) -> Work:
    import ringgroom

    ringgroom.read_solution(*tiny)
    return partial(ringgroom.read_solution, *real)


def command(arguments: list[str | Path], folder: Path) -> Work:
    """The whole command, from the start of its interpreter."""
    line = [sys.executable, "-m", "ringgroom", *arguments]
    return partial(subprocess.run, line, cwd=folder, check=True)
