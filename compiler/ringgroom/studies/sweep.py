"""What-if sweeps: every combination of the values asked for."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice, product
from math import prod
from pathlib import Path
from typing import Any

from ringgroom import Instance, Solver
from ringgroom._base.errors import InputError
from ringgroom._base.files import StrPath
from ringgroom._base.limits import DEFAULT_MAX_NONZEROS
from ringgroom.api.instances import Written, read_written
from ringgroom.problem.fields import DEFAULT_ALPHA, DEFAULT_CAPACITY
from ringgroom.studies.axes import MAX_RUNS, Axis, axis_values
from ringgroom.studies.campaign import Campaign, OnProgress, Rows
from ringgroom.studies.choices import STAGED, chosen_formulations
from ringgroom.studies.grid import GridPoint, Source, Traffic
from ringgroom.studies.results import Study
from ringgroom.studies.trial import Conditions

_DEFAULT_TMAX, _DEFAULT_SEED = 20, 0  # as for `generate`
_ONLY_UNITS = (
    "Only whole units are known of this input, so --growth scales those. If they were rounded up, "
    "the traffic is overstated: a cost may be too high, and `infeasible` may be wrong. To round "
    "once, sweep the original traffic file with --unit."
)
_GENERATED_UNITS = (
    "Generated traffic is in whole units, and --growth rounds each demand up, so a small factor "
    "adds more than its share. For finer steps, raise --tmax and --capacity together."
)
_log = logging.getLogger("ringgroom")


def sweep(
    source: Source | Written | None = None,
    *,
    out: StrPath,
    nodes: Axis = None,
    tmax: Axis = None,
    wavelengths: Axis = None,
    capacity: Axis = None,
    alpha: Axis = None,
    growth: Axis = None,
    seeds: Axis = None,
    pattern: str | None = None,
    unit: str | float | Decimal | Fraction | None = None,
    ring: Sequence[str] | None = None,
    symmetric: bool = False,
    sheet: str | int | None = None,
    layer: str | int | None = None,
    formulations: Iterable[str] | str | None = None,
    solver: Solver | str = "highs",
    start: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    budget: float | None = None,
    progress: OnProgress | None = None,
    max_nonzeros: int = DEFAULT_MAX_NONZEROS,
) -> Study:
    """Solve a grid of variations on `source`, or on generated traffic, and plot the results.

    An axis is a number, several, or text such as "4:16:2". Rows are saved in the folder `out` as
    they come, and a later call runs only those that are missing or failed. No run begins after
    `budget` seconds; Ctrl-C, too, returns what is done. `jobs` solvers run at once, or else the
    workers of the Dask `scheduler` run them. `progress` is told the runs done and their total.

    `unit`, `ring`, `symmetric`, `sheet` and `layer` are as for `read_instance`. `growth` scales the
    amounts of a file or an array, which are then rounded up once. An `Instance` or a run has only
    whole units to scale, and the rows' notes say so.

    Results that contradict each other raise `VerificationError`, once the files are written.
    """
    solver = Solver(solver) if isinstance(solver, str) else solver
    solver = replace(solver, threads=solver.threads or 1)
    if formulations is None:  # what `solve` would do
        plain = solver.name == "highs" and not solver.options and solver.command is None
        formulations = STAGED if plain else "compact"
    reading = {"unit": unit, "ring": ring, "symmetric": symmetric, "sheet": sheet, "layer": layer}
    if source is not None:
        generating = {"nodes": nodes, "tmax": tmax, "seeds": seeds, "pattern": pattern}
        if extra := [name for name, value in generating.items() if value is not None]:
            raise InputError(f"--{extra[0]} is for generated traffic; with an input, try --growth")
    elif symmetric or any(option is not None for option in (unit, ring, sheet, layer)):
        raise InputError("--unit, --ring, --symmetric, --sheet and --layer need an INPUT to read")
    elif nodes is None:
        raise InputError("give an input to vary, or --nodes for generated traffic")
    wavelengths, capacity, alpha = map(_kept, (wavelengths, capacity, alpha))
    if source is not None and not isinstance(source, Written):  # a command has read it already
        source = own_traffic(source, wavelengths, capacity, alpha, **reading)
    traffic = Traffic(source, pattern or "uniform")
    own = traffic.own

    axes = {  # seeds come first, so that a sweep cut short has covered the grid
        "seed": axis_values("seeds", seeds, None if own else _DEFAULT_SEED),
        "nodes": axis_values("nodes", nodes, own and own.n),
        "tmax": axis_values("tmax", tmax, None if own else _DEFAULT_TMAX),
        "wavelengths": axis_values("wavelengths", wavelengths, own and own.wavelengths),
        "capacity": axis_values("capacity", capacity, own.capacity if own else DEFAULT_CAPACITY),
        "alpha": axis_values("alpha", alpha, own.alpha if own else DEFAULT_ALPHA),
        "growth": axis_values("growth", growth, 1.0),
        "formulation": chosen_formulations(formulations, "mps"),
    }
    if (size := prod(map(len, axes.values()))) > MAX_RUNS:
        raise InputError(f"this grid has {size:,} runs, and the limit is {MAX_RUNS:,}")
    points = [
        GridPoint(**dict(zip(axes, values, strict=True))) for values in product(*axes.values())
    ]

    def draw(rows: Rows) -> list[Path]:
        from ringgroom.studies.plots import sweep_figures

        return sweep_figures(Path(out), rows, solver.time_limit)

    conditions = Conditions(solver, start, "mps", max_nonzeros)
    campaign = Campaign(points, traffic, conditions, jobs, scheduler, budget, progress)
    if any(map(traffic.caveat, axes["growth"])):
        _log.warning(_ONLY_UNITS if own else _GENERATED_UNITS)
    if STAGED in axes["formulation"] and (solver.options or solver.command is not None):
        _log.warning("The staged method runs on HiGHS, without the solver's options or command.")
    return campaign.run(Path(out), draw)


def own_traffic(
    source: Source, wavelengths: Axis, capacity: Axis, alpha: Axis, **reading: Any
) -> Written:
    """Read with the least value of each axis, so that an assumed W is enough for every C."""
    if isinstance(source, Instance):
        return read_written(source, **reading)
    for name, axis in {"wavelengths": wavelengths, "capacity": capacity, "alpha": alpha}.items():
        known = [value for value in axis_values(name, axis, None) if value is not None]
        reading[name] = min(known, default=None)
    return read_written(source, **reading)


def _kept(axis: Axis) -> Axis:
    """An axis that can be read twice, even if it was given as a generator."""
    return list(islice(axis, MAX_RUNS + 1)) if isinstance(axis, Iterator) else axis
