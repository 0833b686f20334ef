"""What a comparison adds up to. Only a run that was solved has a time; no limit is averaged in."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import expm1, inf, log1p
from statistics import fmean

from ringgroom.studies.results import StudyRow

SHORTEST = 0.01  # seconds; a ratio to anything less would be one of noise
METHOD = (
    "Means are shifted geometric means, exp(mean(ln(t + 1 s))) - 1 s, over the common instances: "
    "those solved by every method that solved any. A time-out is counted, and never averaged. "
    "The leader solved most, then fastest; a ratio to it is of the mean solve times over the "
    "instances that both solved."
)

Times = dict[str, float]  # by instance


@dataclass(frozen=True)
class Standing:
    """One method. `ratios` has, for each instance that it solved, its time over the best time."""

    method: str
    runs: int
    solved: int
    time_outs: int
    common: int
    compile_mean: float | None
    start_mean: float | None
    solve_mean: float | None
    shared_with_leader: int
    ratio_to_leader: float | None
    ratios: tuple[float, ...]


def shifted_mean(seconds: Iterable[float | None]) -> float | None:
    logs = [log1p(each) for each in seconds if each is not None]
    return expm1(fmean(logs)) if logs else None


def standings(rows: Iterable[StudyRow]) -> list[Standing]:
    """The methods, best first."""
    runs: dict[str, list[StudyRow]] = defaultdict(list)
    for row in rows:
        runs[row.method].append(row)
    times = {method: _times(own) for method, own in runs.items()}
    solving = [own for own in times.values() if own]
    common = {name for own in solving for name in own if all(name in other for other in solving)}
    order = sorted(runs, key=lambda m: (-len(times[m]), shifted_mean(times[m].values()) or inf))

    def standing(method: str) -> Standing:
        own, leader = times[method], times[order[0]]
        averaged = [row for row in runs[method] if row.solved and row.instance in common]
        shared = [name for name in own if name in leader]
        mine, theirs = (shifted_mean(each[name] for name in shared) for each in (own, leader))
        best = {name: min(other.get(name, inf) for other in solving) for name in own}
        return Standing(
            method=method,
            runs=len(runs[method]),
            solved=len(own),
            time_outs=sum(row.status == "time-out" for row in runs[method]),
            common=len(averaged),
            compile_mean=shifted_mean(row.compile_seconds for row in averaged),
            start_mean=shifted_mean(row.start_seconds for row in averaged),
            solve_mean=shifted_mean(row.solve_seconds for row in averaged),
            shared_with_leader=len(shared),
            ratio_to_leader=mine / theirs if mine and theirs else None,
            ratios=tuple(sorted(own[name] / best[name] for name in own)),
        )

    return [standing(method) for method in order]


def _times(rows: Sequence[StudyRow]) -> Times:
    return {row.instance: max(row.solve_seconds or 0, SHORTEST) for row in rows if row.solved}
