"""JSON, which several solvers write with the same keys and other meanings.

A file is read only as that of a solver whose own marks it bears.
"""

import json
import re
from typing import Any

import numpy as np

from ringgroom._base.errors import InputError
from ringgroom._base.limits import MAX_NESTING
from ringgroom.milp.answer import Answer
from ringgroom.milp.solutions import copt_json, gurobi_json
from ringgroom.milp.solutions.text import Text

START = re.compile(rb"\{")
_WRITERS = {
    "COPT": (copt_json.is_its_own, copt_json.read),
    "Gurobi": (gurobi_json.is_its_own, gurobi_json.read),
}
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # +1 and -1


def parse(text: Text) -> Answer:
    document = _load(text)
    for solver, (is_its_own, read) in _WRITERS.items():
        if not is_its_own(document):
            continue
        try:
            return read(text, document)
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"{text.path}: the {solver} solution lacks the key {error}") from None
        except (TypeError, ValueError, OverflowError) as error:
            cause = f"the {solver} solution has a bad value: {str(error)[:200]}"
            raise InputError(f"{text.path}: {cause}") from None
    raise InputError(
        f"{text.path}: this JSON is not a Gurobi solution, nor a COPT one. From another solver, "
        "ask for a file of `name value` lines"
    )


def _load(text: Text) -> Any:
    steps = np.frombuffer(text.data.translate(_STEPS, _NOT_BRACKETS), np.int8)
    depths = steps.cumsum(dtype=np.int8)  # it passes the limit long before it can wrap round
    too_deep = InputError(f"{text.path}: the JSON is nested more than {MAX_NESTING} deep")
    if depths.max() > MAX_NESTING:
        raise too_deep
    try:
        return json.loads(text.data.decode(errors="replace").rstrip())
    except json.JSONDecodeError as error:
        cause = f"the JSON is cut short or damaged ({error.msg}, column {error.colno})"
        raise InputError(f"{text.path}, line {error.lineno}: {cause}") from None
    except RecursionError:  # brackets inside strings hid the depth
        raise too_deep from None
    except ValueError:
        raise InputError(f"{text.path}: the JSON has a number with too many digits") from None
