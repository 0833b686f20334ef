"""JSON, which several solvers write with the same keys and other meanings.

A file is read only as that of a solver whose own marks it bears.
"""

import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ringgroom._base.errors import InputError
from ringgroom._base.limits import MAX_NESTING
from ringgroom.solvers.exchange.answer import Answer, finite
from ringgroom.solvers.exchange.solution_text import SolutionText

_Document = dict[str, Any]
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # +1 and -1


def json_format(
    solver: str,
    is_its_own: Callable[[_Document], bool],
    read: Callable[[SolutionText, _Document], Answer],
) -> dict[bytes, Callable[[SolutionText], Answer | None]]:
    """An entry for FORMATS. `read` need not check for missing keys or bad values."""

    def parse(text: SolutionText) -> Answer | None:
        document = text.json = text.json or _load(text)
        if not is_its_own(document):
            return None
        try:
            return read(text, document)
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"{text.path}: the {solver} solution lacks the key {error}") from None
        except (TypeError, ValueError, OverflowError) as error:
            cause = f"the {solver} solution has a bad value: {str(error)[:200]}"
            raise InputError(f"{text.path}: {cause}") from None

    return {rb"\{": parse}


def json_number(info: dict[str, Any], key: str) -> float | None:
    """An objective or a bound; None if it is absent or infinite."""
    value = float(info.get(key, math.inf))  # older versions of Gurobi put numbers in quotes
    if math.isnan(value):
        raise ValueError(f"{key} is not a number")
    return finite(value)


def _load(text: SolutionText) -> Any:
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
