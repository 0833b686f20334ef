"""Values for the columns of a model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Solution:
    """Column values, by name; or, where a file has no names, in the model file's column order.

    With `sparse`, columns that are not listed are 0. Without it, all must be listed.
    With `amid_text`, some of the names may be mere words that stood before a number.
    """

    names: NDArray[np.bytes_] | None
    values: NDArray[np.float64]
    sparse: bool = False
    amid_text: bool = False
