"""Recognises a solution whose columns a tool has renamed. Their order is lost with the names."""

import re

import numpy as np
from numpy.typing import NDArray

from ringgroom._base.errors import VerificationError
from ringgroom._base.wording import excerpt
from ringgroom.milp.labels import Labels

_NUMBERED = re.compile(rb"[A-Za-z_]{1,8}[\[(#]?\d+[\])]?")
_SAMPLE = 1_000


def refuse_renamed(ours: Labels, theirs: Labels, known: NDArray[np.bool_]) -> None:
    """`known` says which of their names are among ours."""
    if not known.all() and (how := _renaming(ours, theirs, known)):
        raise VerificationError(
            f"a tool has renamed its columns: {how}. Ask for the values under the names in the "
            "model file; plain `name value` lines will do. It may help to give the model file "
            "straight to the solver, as free MPS and not fixed MPS"
        )


def _renaming(ours: Labels, theirs: Labels, known: NDArray[np.bool_]) -> str | None:
    strange: list[bytes] = theirs[~known][:_SAMPLE].tolist()
    longest = int(np.strings.str_len(theirs[np.strings.find(theirs, b"_") > 0]).max(initial=0))
    if longest >= 8 and np.isin(strange, ours.astype(f"S{longest}")).any():
        return f"their names are cut to {longest} characters"
    plain = [re.sub(rb"[^a-z\d]+", b"_", name.lower()).strip(b"_") for name in strange]
    if (respelled := np.isin(plain, ours) & ~np.isin(plain, theirs)).any():
        k = int(respelled.argmax())
        return f"it has {_shown(strange[k])} for {_shown(plain[k])}"
    numbered = [*filter(_NUMBERED.fullmatch, strange)]
    # The constant's column may have kept its name.
    if known.sum() <= 1 and 2 * len(numbered) > len(strange):
        return (
            f"they are numbered, as in {_shown(numbered[0])}, and ours are like {_shown(ours[0])}"
        )
    return None


def _shown(name: bytes) -> str:
    return excerpt(name.decode(errors="replace"))
