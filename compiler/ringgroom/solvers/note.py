"""The note that goes with model files to someone who has a solver and not ringgroom."""

from collections.abc import Sequence

from ringgroom.milp.starts import SUFFIXES, start_name
from ringgroom.rendering import render


def recipient_note(models: Sequence[str], with_start: bool) -> str:
    """`models` are file names, such as "misd4.mps.gz". The commands are written for the first."""
    stem, _, format_ = models[0].removesuffix(".gz").rpartition(".")
    return render(
        "solvers/note.txt.j2",
        model=models[0],
        others=models[1:],
        stem=stem,
        is_mps=format_ == "mps",
        start={name: start_name(stem, name) for name in SUFFIXES} if with_start else None,
    )
