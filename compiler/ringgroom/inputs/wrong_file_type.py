"""Files that are given as an input by mistake, and what to do with them instead."""

import re

from ringgroom.inputs.faults import Fault

_MODEL = "this is a model file, not traffic; `ringgroom solve` takes it as it is"
_SOLUTION = "this is a solver's solution, not traffic; use `ringgroom report MODEL SOLUTION`"

_SIGNS = (
    (rb"\A\xd0\xcf\x11\xe0", "this is an old or encrypted Office file; save it as xlsx or CSV"),
    (rb"\A%PDF-", "this is a PDF document; save the traffic as CSV or xlsx"),
    (
        rb"\A(?:BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a)|\A(?s:.{257})ustar[\0 ]",
        "this is an archive; unpack it",
    ),
    (rb"\A\x93NUMPY", "this is a numpy file; load it and pass the array, or save it as CSV"),
    (rb"(?m)^ROWS *\r?\n +[NLGE] ", _MODEL),
    (rb"(?mi)^(?:minimize|maximize) *\r?\n *\w+ *:", _MODEL),
    (rb"\A(?:Model status\s|# Solution for model|# Objective value|solution status:)", _SOLUTION),
    (rb"\A(?:objective value:|=obj=|Problem: .*\r?\nRows: |NAME.*\r?\n C )", _SOLUTION),
    (rb"\A(?:Optimal|Infeasible|Integer infeasible|Stopped on).{0,60}objective value", _SOLUTION),
    (rb"(?m)<CPLEXSolutions?\b|^s (?:mip|bas) \d+ \d+ |^b_\d+_\d+ +[-\d.e+]+\r?$", _SOLUTION),
    (rb"(?i)\A\s*<(?:!doctype html|html)", "this is a web page; save the traffic as CSV or xlsx"),
)


def refuse_other_files(content: bytes) -> None:
    head = content[: 1 << 20]
    for sign, cause in _SIGNS:
        if re.search(sign, head):
            raise Fault(cause)
