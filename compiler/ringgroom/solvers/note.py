"""The note that goes with model files to someone who has a solver and not ringgroom.

Its commands must mean the same in sh, PowerShell and cmd. So each runs one program, with no
redirection, and uses only double quotes, which hold nothing that any of them expands.
"""

from collections.abc import Sequence

from ringgroom._base.templating import render
from ringgroom.milp.starts import SUFFIXES, start_name
from ringgroom.solvers.exactness import exact_settings
from ringgroom.solvers.registry import NAMES
from ringgroom.solvers.settings import as_text, options_file

NOTE, HIGHS_OPTIONS = "README.txt", "highs.opt"
_TOO_FINE_FOR_GLPK = 1e-7  # its own tolerance, 1e-5, is then worth a unit of capacity


def recipient_files(
    models: Sequence[str],
    with_start: bool,
    harmless_gap: float = 0.0,
    integrality: float | None = None,
) -> dict[str, str]:
    """The note and the options file that it names, by file name.

    `models` are file names, such as "misd4.mps.gz". The commands are written for the first.
    """
    stem, _, format_ = models[0].removesuffix(".gz").rpartition(".")
    settings = {
        name: {
            option: as_text(value)
            for option, value in exact_settings(name, 0, harmless_gap, integrality).items()
        }
        for name in NAMES
    }
    note = render(
        "solvers/note.txt.j2",
        model=models[0],
        others=models[1:],
        stem=stem,
        is_mps=format_ == "mps",
        start={name: start_name(stem, name) for name in SUFFIXES} if with_start else None,
        settings=settings,
        highs_options=HIGHS_OPTIONS,
        beyond_glpk=integrality is not None and integrality <= _TOO_FINE_FOR_GLPK,
    )
    return {NOTE: note, HIGHS_OPTIONS: options_file(settings["highs"])}
