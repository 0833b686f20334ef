"""The commands that run many solves: comparisons, sweeps and the paper's experiment."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import ringgroom
from ringgroom._base.limits import DEFAULT_MAX_NONZEROS
from ringgroom.cli.options import (
    FORMULATIONS,
    SOLVERS,
    AsJson,
    Limits,
    MaxNonzeros,
    Overrides,
    Reading,
    argument,
    folder_for,
    grouped,
    option,
)
from ringgroom.cli.study_output import run_study, show_comparison, show_sweep


def _axis(help: str) -> Any:
    return option(metavar="LIST", help=help)


def _folder(default: str) -> Any:
    return option("-o", "--out", metavar="DIR", help=f"Output folder. [default: {default}]")


def _formulations(default: str) -> Any:
    help = f"{FORMULATIONS}; or staged. Repeat it for several. [default: {default}]"
    return option("-f", "--formulation", metavar="NAME", help=help)


OneSolver = Annotated[str, option(metavar="NAME", help=f"{SOLVERS}.")]
Start = Annotated[bool, option("--start", help="Hand each solver the staged method's plan.")]
Jobs = Annotated[int, option(metavar="N", help="Solver processes to run at once.")]
Scheduler = Annotated[str | None, option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Budget = Annotated[float | None, option(metavar="S", help="Begin no run after so many seconds.")]


@grouped
def compare(
    sources: Annotated[list[Path], argument("INPUT...", "Traffic files, model files or runs.")],
    overrides: Overrides,
    limits: Limits,
    formulation: Annotated[list[str] | None, _formulations("the four models")] = None,
    solver: Annotated[
        list[str] | None,
        option(metavar="NAME", help=f"{SOLVERS}. Repeat it for several. [default: highs]"),
    ] = None,
    start: Start = False,
    format: Annotated[str, option(metavar="mps|lp", help="The model files' format.")] = "mps",
    max_nonzeros: MaxNonzeros = DEFAULT_MAX_NONZEROS,
    out: Annotated[Path | None, _folder("out/comparison")] = None,
    as_json: AsJson = False,
) -> None:
    """Time formulations and solvers against each other.

    Each solver gets the same file, limit and threads (by default one), and no start unless asked.
    If two results contradict each other, the exit code is 1.
    """
    instances = [overrides.read(source) for source in sources]
    run_study(
        lambda progress: ringgroom.compare(
            instances,
            formulations=formulation or None,
            solvers=solver or "highs",
            start=start,
            format=format,
            **asdict(replace(limits, threads=1) if limits.threads is None else limits),
            out=out or Path("out", "comparison"),
            progress=progress,
            max_nonzeros=max_nonzeros,
        ),
        show_comparison,
        as_json=as_json,
        resumable=False,
    )


@grouped
def sweep(
    reading: Reading,
    limits: Limits,
    source: Annotated[
        Path | None, argument("[INPUT]", "Your traffic; else it is generated.")
    ] = None,
    nodes: Annotated[str | None, _axis("N, for generated traffic.")] = None,
    tmax: Annotated[str | None, _axis("The largest generated demand. [default: 20]")] = None,
    seeds: Annotated[str | None, _axis("Seeds for generated traffic. [default: 0]")] = None,
    pattern: Annotated[
        str | None, option(metavar="NAME", help="As for generate. [default: uniform]")
    ] = None,
    wavelengths: Annotated[
        str | None, _axis("W, or `enough` for no switching. [default: the input's, or enough]")
    ] = None,
    capacity: Annotated[str | None, _axis("C. [default: the input's, or 16]")] = None,
    alpha: Annotated[
        str | None, _axis("A lightpath's cost. [default: the input's, or 0.5]")
    ] = None,
    growth: Annotated[str | None, _axis("Factors for the traffic. [default: 1]")] = None,
    formulation: Annotated[list[str] | None, _formulations("as for solve")] = None,
    solver: OneSolver = "highs",
    start: Start = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    budget: Budget = None,
    max_nonzeros: MaxNonzeros = DEFAULT_MAX_NONZEROS,
    out: Annotated[Path | None, _folder("out/sweep, or out/<name>-sweep")] = None,
    as_json: AsJson = False,
) -> None:
    """Solve a grid of what-if cases, and plot time and cost.

    A LIST is values and ranges, such as 0.2,0.5,0.8 or 4:16:2 (first:last:step). Results are
    saved as they come, and the same command again runs only what is missing or failed.
    """
    from ringgroom.studies.sweep import own_traffic

    # Read here, and only once since it may be a pipe: the folder is named after the instance.
    own = own_traffic(source, wavelengths, capacity, alpha, **asdict(reading)) if source else None
    run_study(
        lambda progress: ringgroom.sweep(
            own,
            out=out or (f"{folder_for(own.instance, None)}-sweep" if own else Path("out", "sweep")),
            nodes=nodes,
            tmax=tmax,
            wavelengths=wavelengths,
            capacity=capacity,
            alpha=alpha,
            growth=growth,
            seeds=seeds,
            pattern=pattern,
            **({} if own else asdict(reading)),  # to be refused, with nothing to read
            formulations=formulation or None,
            solver=limits.solver(solver),
            start=start,
            jobs=jobs,
            scheduler=scheduler,
            budget=budget,
            progress=progress,
            max_nonzeros=max_nonzeros,
        ),
        show_sweep,
        as_json=as_json,
    )


def reproduce(
    quick: Annotated[bool, option("--quick", help="Small rings only: about a minute.")] = False,
    budget: Budget = None,
    solver: OneSolver = "highs",
    time_limit: Annotated[
        float | None, option(metavar="S", help="Seconds for each solve. [default: 60; quick: 5]")
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    max_nonzeros: MaxNonzeros = DEFAULT_MAX_NONZEROS,
    out: Annotated[Path | None, _folder("out/paper, or out/paper-quick")] = None,
    as_json: AsJson = False,
) -> None:
    """Run the paper's experiment, and draw its Figures 1 to 5.

    The whole takes hours. Every point gets its first seed before any gets its second, so a
    --budget gives a coarser picture, and the same command again refines it.
    """
    from ringgroom.studies.paper import FULL, QUICK

    experiment, name = (QUICK, "paper-quick") if quick else (FULL, "paper")
    limit = experiment.time_limit if time_limit is None else time_limit
    run_study(
        lambda progress: experiment.run(
            out or Path("out", name),
            ringgroom.Solver(solver, time_limit=limit, threads=1),
            jobs=jobs,
            scheduler=scheduler,
            budget=budget,
            progress=progress,
            max_nonzeros=max_nonzeros,
        ),
        show_sweep,
        as_json=as_json,
    )
