"""What a study gives: one row for each run."""

import sys
from dataclasses import asdict, dataclass
from math import isfinite
from pathlib import Path
from typing import Literal

import ringgroom
from ringgroom._base.documents import Document
from ringgroom._base.errors import VerificationError
from ringgroom.search.settings import Settings

FORMAT, FORMAT_VERSION = "ringgroom-study", 1

Outcome = Literal[
    "optimal",
    "infeasible",
    "within gap",
    "time-out",
    "unproved",
    "too large",
    "failed",
    "refuted",
    "not run",
]


@dataclass(frozen=True, kw_only=True)
class StudyRow:
    """One run. A figure that is not known, or does not apply, is None.

    `objective` is always the cost of a verified plan, even after a time-out. `solve_seconds` is
    the time spent, and is the time to solve only if the row is `solved`.
    """

    instance: str
    nodes: int
    tmax: int | None = None
    wavelengths: int | None
    capacity: int
    alpha: float
    growth: float | None = None
    seed: int | None = None
    formulation: str
    solver: str
    status: Outcome = "not run"
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    lightpath_count: int | None = None
    switched_traffic: int | None = None
    wavelengths_used: int | None = None
    rows: int | None = None
    columns: int | None = None
    nonzeros: int | None = None
    compile_seconds: float | None = None
    start_seconds: float | None = None
    solve_seconds: float | None = None
    solver_version: str | None = None
    note: str = ""

    @property
    def method(self) -> str:
        return f"{self.formulation} / {self.solver}"

    @property
    def solved(self) -> bool:
        """Whether the run ended by itself, with the proof that was asked for."""
        return self.status in ("optimal", "infeasible", "within gap")


@dataclass(frozen=True)
class Study:
    """The rows of a comparison or a sweep, the settings that they share, and the files written."""

    settings: Document
    rows: tuple[StudyRow, ...]
    contradictions: tuple[str, ...] = ()
    interrupted: bool = False
    files: tuple[Path, ...] = ()

    def to_json(self) -> Document:
        return {
            "format": FORMAT,
            "version": FORMAT_VERSION,
            "settings": self.settings,
            "interrupted": self.interrupted,
            "contradictions": list(self.contradictions),
            "rows": [asdict(row) for row in self.rows],
        }


def stored_settings(settings: Settings) -> Document:
    """What is equal for all the runs of a study, as its files give it."""
    solver = settings.solver
    return {
        "time_limit": float(solver.time_limit) if isfinite(solver.time_limit) else None,
        "gap": float(solver.gap),
        "threads": solver.threads,
        "start": settings.start,
        "model_format": settings.format,
        "max_nonzeros": int(min(settings.max_nonzeros, sys.maxsize)),  # JSON has no inf
        "ringgroom": ringgroom.__version__,
    }


class ContradictionError(VerificationError):
    """Runs of one instance cannot all be right. `study` holds every row all the same."""

    def __init__(self, study: Study) -> None:
        super().__init__("\n  ".join(["the results contradict each other:", *study.contradictions]))
        self.study = study
