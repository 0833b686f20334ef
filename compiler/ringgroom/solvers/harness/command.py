"""Any other solver, through a command template."""

import math
import os
import re
import shlex
import shutil
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ringgroom._base.errors import InputError, SolverError
from ringgroom.solvers.exchange.solution_file import read_solution_file
from ringgroom.solvers.harness.attempt import Attempt
from ringgroom.solvers.harness.child import Parent
from ringgroom.solvers.harness.job import Job, Solver
from ringgroom.solvers.harness.parameters import as_text
from ringgroom.solvers.harness.program import RESULT, run_program

_FIELD = re.compile(r"\{(\w+)\}")
_FIELDS = ("model", "solution", "time_limit", "gap", "threads", "seed")


@dataclass(frozen=True)
class Template:
    """A command, split into words before any field is filled: a path stays one word."""

    words: list[str]
    fields: set[str]

    @property
    def title(self) -> str:
        return Path(self.words[0]).name


def split_template(solver: Solver) -> Template:
    lexer = shlex.shlex(solver.command or "", posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if os.name == "nt":
        lexer.escape = ""  # a backslash there is part of a path
    try:
        words = list(lexer)
    except ValueError as error:
        raise InputError(f"the solver command cannot be split into words: {error}") from None
    fields = {field for word in words for field in _FIELD.findall(word)}
    if unknown := fields.difference(_FIELDS):
        known = ", ".join(f"{{{field}}}" for field in _FIELDS)
        raise InputError(
            f"the solver command has an unknown {{{min(unknown)}}}; it may use {known}"
        )
    if not fields >= {"model", "solution"}:
        raise InputError("the solver command needs both {model} and {solution}")
    if shell := {"|", "||", "&&", ">", ">>", "<", "2>", "2>&1"}.intersection(words):
        raise InputError(f"the solver command runs without a shell, so {min(shell)} cannot work")
    if solver.options:
        raise InputError("with a solver command, put the solver's options in the command itself")
    program = shutil.which(Path(words[0]).expanduser() if words[0][:2] == "~/" else words[0])
    if program is None:
        raise SolverError(f"the solver command's program {words[0]!r} is not found or cannot run")
    return Template([str(program), *words[1:]], fields)


def solve(parent: Parent, job: Job, deadline: float) -> None:
    """The child's task. The command runs in the user's folder, where its own files may be."""
    solver = job.solver
    template = split_template(solver)
    attempt = Attempt(parent, job, template.title, deadline)
    for field, given in (
        ("gap", solver.gap or None),
        ("threads", solver.threads),
        ("seed", solver.seed),
    ):
        if given is not None and field not in template.fields:
            attempt.warn(f"the solver command has no {{{field}}}, so that setting is ignored")
    values = {
        "model": str(attempt.model),
        "solution": str(attempt.scratch / RESULT),
        "time_limit": str(max(math.floor(attempt.seconds_left()), 1)),
        "gap": as_text(solver.gap),
        "threads": str(solver.threads or 1),
        "seed": str(solver.seed or 0),
    }
    if job.start:
        attempt.warn("a solver command takes no MIP start, so the solver begins without it")
    program, *words = template.words
    arguments = [_FIELD.sub(lambda field: values[field[1]], word) for word in words]
    threading.Thread(target=_rescue, args=[parent], daemon=True).start()
    parent.send(run_program(attempt, [program, *arguments]).read())


def _rescue(parent: Parent) -> None:
    """A program that does not stop when asked may yet have written its best solution."""
    parent.wants_stop.wait()
    time.sleep(0.5)
    with suppress(InputError):
        parent.send(read_solution_file(parent.scratch / RESULT))
