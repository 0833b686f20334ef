"""HiGHS, through highspy or the `highs` program."""

from importlib import import_module
from typing import Any

from ringgroom._base.files import write_text
from ringgroom.milp.answer import Answer
from ringgroom.solvers.attempt import Attempt
from ringgroom.solvers.program import RESULT, run_program, stated_version
from ringgroom.solvers.settings import as_text, options_file, settings_of


def package_version() -> str:
    return str(import_module("highspy").Highs().version())


def with_package(attempt: Attempt) -> Answer:
    highspy: Any = import_module("highspy")  # only part of it is typed
    highs = highspy.Highs()
    refused = highspy.HighsStatus.kError
    errors: list[str] = []

    def log(event: Any) -> None:
        print(event.message, end="")
        if event.message.startswith("ERROR"):
            errors.append(event.message.removeprefix("ERROR:").strip())

    def watch(event: Any) -> None:
        attempt.report(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
        if attempt.wants_stop.is_set():
            event.interrupt()

    def keep(event: Any) -> None:
        attempt.found(event.data_out.mip_solution, event.data_out.objective_function_value)

    highs.setOptionValue("log_to_console", False)
    highs.cbLogging.subscribe(log)
    for option, value in _settings(attempt).items():
        if highs.setOptionValue(option, value) == refused:
            raise attempt.bad_option(option, value, " ".join(errors) or "bad value")
    if highs.readModel(attempt.model.name) == refused or not highs.getNumCol():
        raise attempt.failure(" ".join(["it cannot read the model.", *errors]))
    attempt.loaded(highs.getLp().col_names_)
    if "time_limit" not in attempt.solver.options:
        highs.setOptionValue("time_limit", attempt.seconds_left())
    if attempt.start:
        start = highspy.HighsSolution()
        start.col_value = attempt.start_values().tolist()
        highs.setSolution(start)
    highs.cbMipInterrupt.subscribe(watch)
    highs.cbMipImprovingSolution.subscribe(keep)
    if highs.run() == refused:
        raise attempt.failure(" ".join(errors) or highs.modelStatusToString(highs.getModelStatus()))

    status, info, states = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    has_point = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return attempt.result(
        highs.modelStatusToString(status),
        (highs.getSolution().col_value, info.objective_function_value) if has_point else None,
        info.mip_dual_bound if info.mip_node_count >= 0 else None,  # -1: no search was begun
        optimal=status == states.kOptimal,
        infeasible=status in (states.kInfeasible, states.kUnboundedOrInfeasible),
    )


def program_version(program: str) -> str | None:
    return stated_version([program, "--version"])


def with_program(attempt: Attempt, program: str) -> Answer | None:
    settings = {"time_limit": as_text(attempt.seconds_left())} | _settings(attempt)
    write_text(attempt.scratch / "options.txt", options_file(settings))
    arguments = [program, "--options_file", "options.txt", "--solution_file", RESULT]
    if attempt.start:
        arguments += ["--read_solution_file", attempt.write_start()]
    return run_program(
        attempt, [*arguments, attempt.model.name], refusal=r"ERROR.*[Oo]ption"
    ).read()


def _settings(attempt: Attempt) -> dict[str, str]:
    solver = attempt.solver
    ours = {**attempt.exact_settings(), "threads": solver.threads, "random_seed": solver.seed}
    return settings_of(solver, ours, ("false", "true"))
