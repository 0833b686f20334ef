"""One text that a person sent: a solver's file, or values in a table or a message."""

import re
from contextlib import suppress

import numpy as np

from ringgroom._base.errors import InputError
from ringgroom._base.limits import MAX_INPUT_BYTES
from ringgroom.milp.model import CONSTANT_PREFIX
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.loose_values import read_loosely
from ringgroom.solvers.exchange.solution_file import is_model_text, is_solvers_own, parse_solution
from ringgroom.solvers.exchange.solution_text import SolutionText


def read_text(text: SolutionText) -> Answer:
    try:
        return parse_solution(text)
    except InputError:
        if is_model_text(text) or text.size > MAX_INPUT_BYTES:
            raise
        if answer := _pasted_json(text):
            return answer
        if not is_solvers_own(text):
            if answer := read_loosely(text):
                return answer
            raise
        # A solver's file may have gained a signature. If it has lost its end, that is the fault.
        with suppress(InputError):
            if (answer := read_loosely(text)) and has_constant(answer):
                return answer
        raise


def has_constant(answer: Answer) -> bool:
    names = answer.solution.names if answer.solution else None
    return names is not None and bool(np.strings.startswith(names, CONSTANT_PREFIX.encode()).any())


def worth(answer: Answer) -> tuple[bool, ...]:
    """Orders the answers in one reply: the greater is likelier to be the one that is meant."""
    solution, claims = answer.solution, answer.proved or answer.nearly_proved
    in_a_format = not (solution and solution.amid_text)
    return has_constant(answer), in_a_format, bool(solution), claims or answer.bound is not None


def _pasted_json(text: SolutionText) -> Answer | None:
    """A solver's JSON amid a message. It is whole if it parses, and so keeps its claim."""
    pasted = text.data[text.data.find(b"{") : text.data.rfind(b"}") + 1]
    with suppress(InputError):
        return parse_solution(SolutionText(text.path, re.sub(rb"\n[> ]+", b"\n", pasted)))
    return None
