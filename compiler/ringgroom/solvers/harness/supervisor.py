"""The parent's side of a solve: keep the clock, pass on progress, and hold the best solution."""

import logging
import re
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from math import isclose

from ringgroom._base.errors import SolverError
from ringgroom._base.files import writing_to
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.harness.attempt import Update, log_tail
from ringgroom.solvers.harness.child import Child
from ringgroom.solvers.harness.command import split_template
from ringgroom.solvers.harness.job import Job, Solver
from ringgroom.solvers.registry import known, look_up

_log = logging.getLogger("ringgroom")
_PROGRESS_EVERY = 0.25
_OWN_STOP = 0.3  # seconds past the limit in which a solver may stop by itself
_GRACE = 1.2  # seconds from our request to the kill
_SILENT_TOO_LONG = 2.0  # with less time than this, a solver may not have started yet
_SAME_COST = 1e-7  # a log may have only eight digits
_OWN_TIME_LIMIT = re.compile("time", re.I)  # the one word that every solver's status has for it
# These skip part of the search, after which solvers may still say "optimal" or "infeasible".
_CUTS_THE_SEARCH = re.compile(
    r"cutoff|^-?cuto|objective_bound|objdiff|^-?inc(r\w*)?$|_relaxation$|^-?sec|^fix_var", re.I
)


def validate(solver: Solver) -> None:
    """Refuse an unknown name or a bad template. Unlike `require`, it imports no adapter."""
    if solver.command is None:
        known(solver.name)
    else:
        split_template(solver)


def require(solver: Solver) -> None:
    """Raise now what `run` would raise for an unknown or missing solver, or a bad template."""
    validate(solver)
    if solver.command is None and not (adapter := look_up(solver.name)).is_installed():
        raise SolverError(f"{adapter.title} is not installed. To get it: {adapter.how_to_get}")


def run(
    job: Job, follow: Callable[[Answer, float | None], None], interrupted: threading.Event
) -> Answer:
    """Solve a model file. The time limit and `interrupted` keep the best solution so far.

    `follow` gets the best solution and bound as they stand, and the least cost that the solver
    has spoken of: some name a cost long before they hand over its solution.
    """
    began = time.monotonic()
    deadline = began + job.solver.time_limit
    require(job.solver)
    with writing_to(job.log):
        job.log.parent.mkdir(parents=True, exist_ok=True)
        job.log.write_bytes(b"")
    if job.solver.command is None:
        title, task = look_up(job.solver.name).title, "ringgroom.solvers.harness.attempt:solve"
    else:
        title, task = split_template(job.solver).title, "ringgroom.solvers.harness.command:solve"

    def should_stop() -> bool:
        return interrupted.is_set() or time.monotonic() > deadline + _OWN_STOP

    cuts = [*filter(_CUTS_THE_SEARCH.search, job.solver.options)]
    for option in cuts:
        _log.warning("the option %s can hide solutions, so this run proves nothing", option)

    def valid(answer: Answer) -> Answer:
        if cuts:
            return replace(answer, proved=False, nearly_proved=False, infeasible=False, bound=None)
        # A bound on what is left to search may pass the best solution.
        if answer.bound is not None:
            return replace(answer, bound=_pick(min, answer.bound, answer.objective, objective))
        return answer

    best = Answer(title, "unfinished")
    last_word = objective = None
    shown = began
    better: list[tuple[float, float]] = []  # the seconds and the cost of each improvement
    located = replace(job, model=job.model.absolute(), log=job.log.absolute())
    try:
        with Child(title, task, located, deadline) as child:
            for message in child.messages(should_stop, _GRACE):
                if isinstance(message, Answer):
                    last_word = message
                elif isinstance(message, Update):
                    best = _updated(best, message)
                    cost = message.objective
                    if cost is not None and message.at and (objective is None or cost < objective):
                        better.append((round(message.at - began, 4), cost))
                    objective = _pick(min, objective, cost)
                if time.monotonic() - shown >= _PROGRESS_EVERY:
                    shown = time.monotonic()
                    follow(valid(_merged(last_word, best)), objective)
            ended = time.monotonic()
        if last_word is None and best.solution is None and not interrupted.is_set():
            _refuse_a_hang(job, title)
    except SolverError as error:
        follow(valid(_merged(last_word, best)), objective)  # what it found outlives it
        tail = log_tail(job.log, 4)
        ending = [f"{error}\nIts log ends:", *tail] if tail else [str(error)]
        raise SolverError("\n  ".join(ending)) from None

    answer = _merged(last_word, best)
    if answer.solution is None and objective is not None and not answer.infeasible:
        _log.warning("%s had found a solution, but was stopped before it wrote it", title)
    if not answer.proved and not answer.infeasible:
        if interrupted.is_set():
            answer = replace(answer, status="interrupted", stopped="interrupted")
        elif ended >= deadline:  # it may call our request an interrupt, or give no reason
            answer = replace(answer, status="time limit", stopped="time limit")
        elif _OWN_TIME_LIMIT.search(answer.status):
            answer = replace(answer, stopped="time limit")
    # A solver tells of a MIP start as if it had found it, and a command tells of nothing in time.
    return valid(answer if job.start or job.solver.command else _timed(answer, better))


def _timed(answer: Answer, better: list[tuple[float, float]]) -> Answer:
    """A solution that the solver told of only at its end has no time."""
    if answer.solution is None or answer.objective is None or not better:
        return answer
    last = (at for at, cost in better if isclose(cost, answer.objective, rel_tol=_SAME_COST))
    return replace(answer, first_plan_seconds=better[0][0], best_plan_seconds=next(last, None))


def _updated(best: Answer, update: Update) -> Answer:
    if update.exact:
        best = replace(best, exact=True)
    if update.warning:
        _log.warning("%s", update.warning)
    if update.solution and _pick(min, best.objective, update.objective) == update.objective:
        best = replace(best, solution=update.solution, objective=update.objective)
    bound = _pick(max, best.bound, update.bound)
    nodes = best.nodes if update.nodes is None else update.nodes
    return replace(best, bound=bound, nodes=nodes, version=update.version or best.version)


def _pick(choose: Callable[[list[float]], float], *values: float | None) -> float | None:
    known = [value for value in values if value is not None]
    return choose(known) if known else None


def _merged(answer: Answer | None, best: Answer) -> Answer:
    """The solver's last word, with what it told on the way where that is silent."""
    if answer is None:
        return best
    answer = replace(answer, solver=best.solver, version=best.version)
    if answer.nodes is None:
        answer = replace(answer, nodes=best.nodes)
    if answer.solution is None and best.solution and not answer.infeasible:
        answer = replace(answer, solution=best.solution, objective=best.objective)
    if answer.bound is None and not answer.infeasible and not answer.proved:
        answer = replace(answer, bound=best.bound)
    return answer


def _refuse_a_hang(job: Job, title: str) -> None:
    """A solver that logs its work is merely slow. Of a user's command we know only its file."""
    limit = job.solver.time_limit
    if job.solver.command is not None:
        raise SolverError(
            f"{title} wrote no solution file in {limit:g} s and was stopped: it hangs, or needs "
            "more time. {time_limit} in the command tells it how long it has."
        )
    if limit >= _SILENT_TOO_LONG and not job.log.stat().st_size:
        raise SolverError(f"{title} hangs: it gave no sign of life in {limit:g} s and was stopped")
