"""The commands that compile and solve."""

from dataclasses import asdict
from time import perf_counter
from typing import TYPE_CHECKING, Annotated

import ringgroom
from ringgroom._base.errors import InputError, VerificationError
from ringgroom._base.limits import DEFAULT_MAX_NONZEROS, DEFAULT_TIME_LIMIT
from ringgroom.cli.options import (
    FORMULATIONS,
    SOLVERS,
    AsJson,
    Folder,
    Full,
    Input,
    Limits,
    MaxNonzeros,
    Overrides,
    folder_for,
    grouped,
    key_values,
    option,
)
from ringgroom.cli.output import (
    live_progress,
    say,
    show,
    show_json,
    show_plan,
    show_table,
    showing_a_stranded_plan,
)

if TYPE_CHECKING:
    from ringgroom import ModelFile


@grouped
def compile_(
    source: Input,
    overrides: Overrides,
    formulation: Annotated[
        list[str] | None,
        option(
            "-f", "--formulation", metavar="NAME", help=f"{FORMULATIONS}. [default: all that fit]"
        ),
    ] = None,
    format: Annotated[
        list[str] | None, option(metavar="mps|lp", help="Repeat it for both. [default: mps]")
    ] = None,
    gzip: Annotated[bool, option("--gzip", help="Compress the model files.")] = False,
    start: Annotated[bool, option("--start", help="Write a start for each solver.")] = False,
    time_limit: Annotated[
        float, option(metavar="S", help="Seconds for finding the start.")
    ] = DEFAULT_TIME_LIMIT,
    max_nonzeros: MaxNonzeros = DEFAULT_MAX_NONZEROS,
    out: Folder = None,
    as_json: AsJson = False,
) -> None:
    """Write model files for any solver, and print their sizes."""
    instance = overrides.read(source)
    folder = folder_for(instance, out)
    files = ringgroom.compile(
        instance,
        folder,
        formulations=formulation or None,
        formats=format or "mps",
        gzip=gzip,
        start=start,
        time_limit=time_limit,
        max_nonzeros=max_nonzeros,
    )
    if as_json:
        show_json({"folder": folder, "models": [asdict(file) for file in files]})
    else:
        show_table(
            ["file", "rows", "columns", "nonzeros", "size", "time"],
            [
                [*_sizes(file), f"{file.bytes / 1e6:,.2f} MB", f"{file.seconds:.2f} s"]
                for file in files
            ],
        )
    say(f"The files are in {folder}; README.txt there tells a recipient how to solve them.")


@grouped
def solve(
    source: Input,
    overrides: Overrides,
    limits: Limits,
    formulation: Annotated[
        str | None,
        option("-f", "--formulation", metavar="NAME", help=f"Solve this model: {FORMULATIONS}."),
    ] = None,
    solver: Annotated[str, option(metavar="NAME", help=f"{SOLVERS}.")] = "highs",
    start: Annotated[
        bool, option("--start/--no-start", help="Hand the solver a plan to begin from.")
    ] = True,
    seed: Annotated[int | None, option(metavar="N", help="The solver's random seed.")] = None,
    solver_option: Annotated[
        list[str] | None, option(metavar="KEY=VALUE", help="One of the solver's own parameters.")
    ] = None,
    solver_command: Annotated[
        str | None,
        option(metavar="TEMPLATE", help="Any other solver, with {model} and {solution}."),
    ] = None,
    format: Annotated[str, option(metavar="mps|lp", help="The model file's format.")] = "mps",
    max_nonzeros: MaxNonzeros = DEFAULT_MAX_NONZEROS,
    out: Folder = None,
    full: Full = False,
    as_json: AsJson = False,
) -> None:
    """Find the best plan, verify it, and write the reports.

    With -f or a model file, the solver gets exactly that model. Without, the staged method runs,
    which is far faster. The time limit and Ctrl-C both end with the best plan so far.
    """
    from ringgroom.api.instances import is_model_file

    settings = limits.solver(
        solver, seed=seed, options=key_values(solver_option), command=solver_command
    )
    if (is_model := is_model_file(source)) and overrides != Overrides():
        raise InputError(f"{source} is a compiled model, so its instance cannot be changed here")
    instance = overrides.read(source)
    folder = folder_for(instance, out)
    with showing_a_stranded_plan(as_json=as_json, full=full), live_progress() as progress:
        plan = ringgroom.solve(
            source if is_model else instance,
            formulation=formulation,
            solver=settings,
            start=start,
            format=format,
            out=folder,
            progress=progress,
            max_nonzeros=max_nonzeros,
        )
    show_plan(plan, folder, as_json=as_json, full=full)


def demo(out: Folder = None, as_json: AsJson = False) -> None:
    """Solve a small ring in every formulation, and prove a 16-node ring."""
    from ringgroom.api.examples import paper_ring, small_ring

    small, large = small_ring(), paper_ring()
    folder = folder_for(small, out)
    say(f"A ring of {small.n} nodes, in every formulation. HiGHS solves each file with no start.")
    files = ringgroom.compile(small, folder)
    plans = [ringgroom.solve(file.path, start=False) for file in files]
    if {(plan.status, plan.objective) for plan in plans} != {("optimal", plans[0].objective)}:
        found = ", ".join(f"{plan.formulation} {plan.status} {plan.objective}" for plan in plans)
        raise VerificationError(f"the formulations do not agree: {found}")
    ringgroom.report(plans[-1], folder)

    began, large_folder = perf_counter(), folder / large.name if out else folder_for(large, None)
    proved = ringgroom.solve(large, out=large_folder)
    seconds = perf_counter() - began
    if as_json:
        show_json({"plans": [plan.to_json() for plan in (*plans, proved)]})
    else:
        show_table(
            ["file", "rows", "columns", "nonzeros", "status", "objective", "solve"],
            [
                [*_sizes(file), plan.status, plan.objective, f"{plan.timings['solve']:.2f} s"]
                for file, plan in zip(files, plans, strict=True)
            ],
        )
        show(f"All {len(plans)} formulations agree on the optimum, {plans[0].objective}.\n")
        show(
            f"A ring of {large.n} nodes, by the staged method: {proved.status}, objective "
            f"{proved.objective}, bound {proved.bound}, in {seconds:.2f} s."
        )
    say(f"The reports are {folder / 'report.html'} and {large_folder / 'report.html'}")


def solvers(as_json: AsJson = False) -> None:
    """List the solvers that are usable here, and how to get the rest."""
    found = ringgroom.list_solvers()
    if as_json:
        show_json({"solvers": [asdict(info) for info in found]})
    else:
        rows = [
            [info.name, "yes", info.version or "-", info.route]
            if info.usable
            else [info.name, "no", "-", f"{info.problem}; {info.how_to_get}"]
            for info in found
        ]
        show_table(["solver", "usable", "version", "route, or how to get it"], rows)


def _sizes(file: "ModelFile") -> list[object]:
    return [file.path.name, file.rows, file.columns, file.nonzeros]
