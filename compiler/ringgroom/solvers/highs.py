"""HiGHS, through highspy or the `highs` program."""

from typing import Any

from ringgroom.milp.solution import Solution
from ringgroom.solvers.attempt import Attempt, as_text

_WORDS = ("false", "true")


def package_version() -> str:
    import highspy

    return str(highspy.Highs().version())


def with_package(attempt: Attempt) -> Solution:
    import highspy

    highs: Any = highspy.Highs()
    refused = highspy.HighsStatus.kError
    errors: list[str] = []

    def log(event: Any) -> None:
        attempt.log.write(event.message)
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
    attempt.loaded(highs.version(), highs.getLp().col_names_)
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


def _settings(attempt: Attempt) -> dict[str, str]:
    solver = attempt.solver
    ours = {
        "mip_rel_gap": solver.gap,
        "mip_abs_gap": 0,
        "threads": solver.threads,
        "random_seed": solver.seed,
    }
    settings = ours | dict(solver.options)
    return {key: as_text(value, _WORDS) for key, value in settings.items() if value is not None}
