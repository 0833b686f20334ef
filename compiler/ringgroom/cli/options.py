"""The options that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, make_dataclass
from functools import wraps
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import ringgroom
from ringgroom._base.errors import InputError
from ringgroom._base.limits import DEFAULT_TIME_LIMIT
from ringgroom.problem.fields import Field, flag, settings

if TYPE_CHECKING:
    from ringgroom import Instance, Solver

FORMULATIONS = "original, misd2, misd4 or compact"
SOLVERS = "highs, cbc, glpk, scip, gurobi, cplex or xpress"


def option(*flags: str, metavar: str | None = None, help: str) -> Any:
    return Option(*flags, metavar=metavar, help=help)


def argument(metavar: str, help: str) -> Any:
    return Argument(metavar=metavar, help=help, show_default=False)


Input = Annotated[
    Path, argument("INPUT", "Instance JSON, CSV, xlsx, SNDlib, Net2Plan, a model file or a run.")
]
Folder = Annotated[
    Path | None, option("-o", "--out", metavar="DIR", help="Output folder. [default: out/<name>]")
]
Target = Annotated[Path, option("-o", "--out", metavar="FILE", help="The file to write.")]
AsJson = Annotated[bool, option("--json", help="Print the result as JSON.")]
Full = Annotated[
    bool, option("--full/--brief", help="Print lightpaths, wavelengths and routes too.")
]
MaxNonzeros = Annotated[int, Option(min=1, metavar="N", help="Refuse a model larger than this.")]
Wavelengths = Annotated[
    int | None,
    option(metavar="W", help="Wavelengths on each fibre. [default: enough for no switching]"),
]


@dataclass(frozen=True)
class Reading:
    """How to read a traffic file."""

    unit: Annotated[str | None, option(metavar="U", help="Divide amounts by U, rounding up.")] = (
        None
    )
    ring: Annotated[str | None, option(metavar="A,B,C", help="The nodes, clockwise.")] = None
    symmetric: Annotated[bool, option("--symmetric", help="Mirror one-way demands.")] = False
    sheet: Annotated[str | None, option(metavar="NAME", help="The sheet of an xlsx file.")] = None
    layer: Annotated[str | None, option(metavar="NAME", help="The layer of an n2p file.")] = None

    def read(self, path: Path) -> "Instance":
        return ringgroom.read_instance(path, **asdict(self))


def _overriding(name: str, about: Field) -> tuple[str, Any, None]:
    described = option(flag(name), metavar=about.symbol or None, help=about.help)
    return name, Annotated[about.kind | None, described], None


if TYPE_CHECKING:

    class Overrides(Reading):
        """How to read a traffic file, and an option for each setting that overrides it."""

else:
    Overrides = make_dataclass(
        "Overrides", starmap(_overriding, settings().items()), bases=(Reading,), frozen=True
    )


@dataclass(frozen=True)
class Limits:
    """What every solver is told."""

    time_limit: Annotated[
        float, option(metavar="S", help="Seconds for each solve; inf for no limit.")
    ] = DEFAULT_TIME_LIMIT
    gap: Annotated[float, option(metavar="G", help="Stop at this gap; 0.01 is 1%.")] = 0.0
    threads: Annotated[int | None, option(metavar="N", help="The solver's threads.")] = None

    def solver(self, name: str, **more: Any) -> "Solver":
        return ringgroom.Solver(name, **asdict(self), **more)


def key_values(pairs: list[str] | None) -> dict[str, str]:
    parts = [pair.partition("=") for pair in pairs or []]
    for key, equals, value in parts:
        if not (key and equals):
            raise InputError(f"--solver-option should be KEY=VALUE, not {key + equals + value!r}")
    return {key: value for key, _, value in parts}


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Spread each parameter that is one of the dataclasses above into an option per field."""
    parameters = inspect.signature(command).parameters.values()
    groups = {
        p.name: p.annotation for p in parameters if p.annotation in (Reading, Overrides, Limits)
    }

    @wraps(command)
    def run(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        command(**values)

    spread = [p for p in parameters if p.name not in groups]
    spread += (p for g in groups.values() for p in inspect.signature(g).parameters.values())
    spread = [p.replace(kind=p.KEYWORD_ONLY) for p in spread]
    run.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in spread}
    return run


def folder_for(instance: "Instance", out: Path | None) -> Path:
    from ringgroom.runs import default_folder

    return out or default_folder(instance)
