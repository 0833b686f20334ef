"""COPT's JSON, which has no names. Its "optimal" holds within a gap, so only the bound proves."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringgroom._base.errors import InputError
from ringgroom._base.limits import MAX_SOLUTION_BYTES
from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import Answer
from ringgroom.solvers.exchange.json_solution import json_format, json_number
from ringgroom.solvers.exchange.solution_text import SolutionText

_INFEASIBLE = (2, 4)
_STATUSES = {
    1: "optimal",
    2: "infeasible",
    3: "unbounded",
    4: "infeasible or unbounded",
    5: "numerical trouble",
    6: "node limit",
    7: "imprecise",
    8: "time limit",
    9: "unfinished",
    10: "interrupted",
    11: "iteration limit",
}
_LIST, _DOUBLE = 0xE0, 0x82
_ITEM = np.dtype([("tag", "u1"), ("value", ">f8")])


def _is_its_own(document: dict[str, Any]) -> bool:
    return "CoptVersion" in document and isinstance(document.get("SolutionInfo"), dict)


def _read(text: SolutionText, document: dict[str, Any]) -> Answer:
    info = document["SolutionInfo"]
    code = int(info["MipStatus"])
    if code == 0:  # no search was begun
        raise InputError(f"{text.path}: this solves the LP relaxation, not the integer model")
    status = _STATUSES.get(code, f"status {code}")
    if code in _INFEASIBLE:
        return Answer("COPT", status, infeasible=True)
    bound = json_number(info, "BestBnd")
    if not int(info["HasMipSol"]):
        return Answer("COPT", status, bound=bound)
    listed = document["MIPSolution"]["ColValue"]
    values = _unpacked(listed) if isinstance(listed, str) else np.fromiter(listed, np.float64)
    if not np.isfinite(values).all():
        raise ValueError("ColValue holds what is not a finite number")
    return Answer("COPT", status, Solution(None, values), json_number(info, "BestObj"), bound)


def _unpacked(packed: str) -> NDArray[np.float64]:
    """A long list is base64 of: a length byte, that many bytes of text, and a zlib stream."""
    try:
        data = base64.b64decode(packed, validate=True)
        stream = zlib.decompressobj()
        content = stream.decompress(data[1 + data[0] :], MAX_SOLUTION_BYTES)
        if stream.eof:
            return _doubles(content)
    except (ValueError, IndexError, zlib.error):
        pass
    raise ValueError("ColValue is damaged, too large, or packed in an unknown way")


def _doubles(content: bytes) -> NDArray[np.float64]:
    """The list's tag, size and length; then the number of values, and each value, all tagged."""
    place = 1
    for _ in ("size", "length"):
        place += 4 if content[place] & 0x80 else 1
    width = {1: 1, 2: 2, 3: 4}.get(content[place] >> 5, 8)
    count = int.from_bytes(content[place + 1 : place + 1 + width])
    items = np.frombuffer(content, _ITEM, offset=place + 1 + width)
    if content[0] != _LIST or len(items) != count or (items["tag"] != _DOUBLE).any():
        raise ValueError("not a list of doubles")
    return items["value"].astype(np.float64)


FORMATS = json_format("COPT", _is_its_own, _read)
