"""How fast is compiling? ringgroom beside modelling libraries and solvers' writers, in one run.

Needs the `bench` extra. Prints Markdown, and exits with 1 if a target is missed.
"""

import argparse
import operator
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeVar

import jobs
import solver_readers
from measuring import Job, Sample, in_fresh_process, interleaved, medians, print_table, setting
from peers import PEERS
from peers.checking import SMALL, as_ring, differences, facts
from ringgroom import Instance, generate
from ringgroom.api.model_files import write_formulation
from ringgroom.formulations import build
from ringgroom.formulations.formulation import nonzeros
from solution_files import write_solutions

K = TypeVar("K")
FORMATS = ("mps", "lp")
OURS, WHOLE = "ringgroom, build + write", "`ringgroom.compile`, with its manifest"
HIGHS, GUROBI = "HiGHS's writer alone", "Gurobi's writer alone"
TIME_HEAD = ("median, s", "range, s", "samples")
MEMORY_HEAD = ("CPU, s", "peak, MB", "rise, MB")
PACKAGES = ("ringgroom", "numpy", "scipy", "highspy")
PEER_PACKAGES = (*PEERS, "highsbox", "gurobipy")
ALLOWANCE = 2.5  # seconds a round, with preparation; a slower case gets fewer rounds
_TESTS = {"at least": operator.ge, "at most": operator.le, "under": operator.lt}


class Target(NamedTuple):
    what: str
    measured: float
    test: str
    limit: float

    @property
    def met(self) -> bool:
        return _TESTS[self.test](self.measured, self.limit)

    @property
    def cells(self) -> list[str]:
        verdict = "met" if self.met else "**missed**"
        return [self.what, f"{self.measured:.2f}", f"{self.test} {self.limit:g}", verdict]


@dataclass(frozen=True)
class Bench:
    instance: Instance
    others: list[tuple[str, int]]  # formulations, each with its N
    rounds: int
    folder: Path

    def measure(self, cases: Mapping[K, Job]) -> dict[K, list[Sample]]:
        fresh = {name: partial(in_fresh_process, job) for name, job in cases.items()}
        return interleaved(fresh, self.rounds, ALLOWANCE * self.rounds)

    def model_file(self, format_: str, instance: Instance | None = None) -> Path:
        instance = instance or self.instance
        path = self.folder / f"n{instance.n}-w{instance.wavelengths}.{format_}"
        write_formulation(build(instance, "original"), path)
        return path


def ours(instance: Instance, suffix: str, formulation: str = "original") -> Job:
    return partial(jobs.build_and_write, as_ring(instance), formulation, suffix)


def time_cells(samples: list[Sample]) -> list[object]:
    seconds = [sample.seconds for sample in samples]
    spread = f"{min(seconds):.3f} to {max(seconds):.3f}" if len(seconds) > 1 else ""
    return [f"{medians(samples).seconds:.3f}", spread, len(seconds)]


def memory_cells(samples: list[Sample]) -> list[object]:
    usual = medians(samples)
    return [f"{usual.cpu:.3f}", f"{usual.peak:.0f}", f"{usual.rise:.0f}"]


def file_cell(samples: list[Sample]) -> str:
    return f"{medians(samples).largest_file:.1f}"


def check_peers(bench: Bench) -> None:
    expected = facts(bench.model_file("mps", SMALL))
    for name in PEERS:
        paths = [bench.folder / f"{name}.{format_}" for format_ in FORMATS]
        in_fresh_process(partial(jobs.peer_files, name, as_ring(SMALL), paths))
        for path in paths:
            if wrong := differences(expected, facts(path)):
                raise RuntimeError(f"{path.name} differs from our model in: {', '.join(wrong)}")


def libraries(bench: Bench) -> Iterator[Target]:
    """Against modelling libraries and solvers' writers"""
    check_peers(bench)
    print_table(["library", "route to the file; names in it"], PEERS.items())
    ring = as_ring(bench.instance)
    for format_ in FORMATS:
        model, kind = bench.model_file(format_), format_.upper()
        building = {
            OURS: ours(bench.instance, format_),
            WHOLE: partial(jobs.whole_compile, ring, format_),
            **{name: partial(jobs.peer, name, ring, format_) for name in PEERS},
        }
        writing = {
            HIGHS: partial(jobs.highs_writer, model, format_),
            GUROBI: partial(jobs.gurobi_writer, model, format_),
            "a plain write of our bytes": partial(jobs.plain_write, model),
        }
        samples = bench.measure(building | writing)
        model.unlink()
        usual = {name: medians(each) for name, each in samples.items()}
        we = usual[OURS]
        rows = []
        for name, each in samples.items():
            # The memory of a writer alone would be that of loading the model.
            memory = memory_cells(each) if name in building else [memory_cells(each)[0], "", ""]
            ratio = f"{usual[name].seconds / we.seconds:.2f}"
            rows.append([name, *time_cells(each), ratio, *memory, file_cell(each)])
        print_table([kind, *TIME_HEAD, "time / ours", *MEMORY_HEAD, "file, MB"], rows)

        best = min(PEERS, key=lambda name: usual[name].seconds)
        for name, limit in (best, 10), (HIGHS, 6), (GUROBI, 2):
            ratio = usual[name].seconds / we.seconds
            yield Target(f"{kind}: times as fast as {name}", ratio, "at least", limit)
        yield Target(f"{kind}: peak memory / {best}'s", we.peak / usual[best].peak, "at most", 0.5)
        yield Target(
            f"{kind}: memory's rise / {best}'s", we.rise / usual[best].rise, "at most", 0.5
        )
        yield Target(f"{kind}: peak memory, MB", max(we.peak, usual[WHOLE].peak), "under", 500)


def plain_writes(bench: Bench, format_: str, tenfold: Instance) -> list[list[object]]:
    """The file system's own growth, which no writer can escape."""
    files = [bench.model_file(format_), bench.model_file(format_, tenfold)]
    samples = bench.measure({file: partial(jobs.plain_write, file) for file in files})
    for file in files:
        file.unlink()
    return [[f"{file_cell(each)} MB", *time_cells(each)] for each in samples.values()]


def scaling(bench: Bench) -> Iterator[Target]:
    """Other formulations, and ten times the size"""
    base = bench.instance
    wider = (generate(base.n, wavelengths=w) for w in count(10 * base.wavelengths))
    tenfold = next(i for i in wider if nonzeros(i, "original") >= 10 * nonzeros(base, "original"))
    others = [(name, generate(n, wavelengths=base.wavelengths)) for name, n in bench.others]
    models = {
        f"{name}, N = {instance.n}, W = {instance.wavelengths}": (instance, name)
        for name, instance in [("original", base), *others, ("original", tenfold)]
    }
    sizes = {label: nonzeros(*model) for label, model in models.items()}
    first, *middle, last = models
    for format_ in FORMATS:
        kind = format_.upper()
        samples = bench.measure(
            {label: ours(instance, format_, name) for label, (instance, name) in models.items()}
        )
        usual = {label: medians(each) for label, each in samples.items()}
        cost = {label: 1e9 * usual[label].seconds / sizes[label] for label in models}
        print_table(
            [kind, "nonzeros", "ns each", *TIME_HEAD, *MEMORY_HEAD, "file, MB"],
            (
                [
                    *(label, f"{sizes[label]:,}", f"{cost[label]:.0f}"),
                    *(*time_cells(each), *memory_cells(each), file_cell(each)),
                ]
                for label, each in samples.items()
            ),
        )
        print_table([f"{kind}: a plain write", *TIME_HEAD], plain_writes(bench, format_, tenfold))
        for label in middle:
            what = f"{kind}: {label}: time per nonzero / original's"
            # In an LP file, `original` alone needs no sorting.
            yield Target(what, cost[label] / cost[first], "at most", 3 if format_ == "lp" else 2)
        for field, what in ("seconds", "time"), ("peak", "peak memory"), ("rise", "memory's rise"):
            growth = getattr(usual[last], field) / getattr(usual[first], field)
            yield Target(f"{kind}: growth of {what} at ten times the size", growth, "at most", 12)


def reading(bench: Bench) -> Iterator[Target]:
    """From HiGHS's solution file to a verified plan"""
    tiny_model = bench.model_file("mps", SMALL)
    tiny = write_solutions(SMALL, tiny_model)
    models = {format_.upper(): bench.model_file(format_) for format_ in FORMATS}
    solutions = write_solutions(bench.instance, models["MPS"])
    calls = {
        f"`read_solution`, {kind}, {which}": partial(
            jobs.read_solution, (tiny_model, tiny[which]), (model, solution)
        )
        for kind, model in models.items()
        for which, solution in solutions.items()
    }
    report = ["report", models["MPS"], solutions["with a bound"], "--out", "run"]
    whole = {"the whole `ringgroom report`, MPS, with a bound": partial(jobs.command, report)}
    samples = bench.measure(calls | whole)
    print_table(
        ["", *TIME_HEAD, *MEMORY_HEAD],
        (
            [name, *time_cells(each), *(memory_cells(each) if name in calls else [""] * 3)]
            for name, each in samples.items()
        ),
    )
    for name in calls:
        yield Target(f"{name}, s", medians(samples[name]).seconds, "under", 1)


def padding(bench: Bench) -> Iterator[Target]:
    """What the blanks cost a solver that reads the file"""
    instance = generate(bench.instance.n, wavelengths=bench.instance.wavelengths // 8)
    pairs = 5 * bench.rounds  # a few percent show only in many short samples, taken in pairs
    print(f"Here W = {instance.wavelengths}, and a ratio is the median of {pairs} pairs.\n")
    for format_ in FORMATS:
        padded, kind = bench.model_file(format_, instance), format_.upper()
        tight = padded.with_stem("tight")
        tight.write_bytes(re.sub(rb"  +", b" ", re.sub(rb" +\n", b"\n", padded.read_bytes())))
        rows = []
        for name in solver_readers.installed():
            reads = {
                file: partial(in_fresh_process, partial(solver_readers.job, name, file))
                for file in (padded, tight)
            }
            ours, other = ([s.seconds for s in each] for each in interleaved(reads, pairs).values())
            ratio = median(map(operator.truediv, ours, other))
            rows.append([name, f"{median(ours):.3f}", f"{median(other):.3f}", f"{ratio:.2f}"])
            if format_ == "lp":  # MPS files keep the bytes that were released
                yield Target(f"LP: {name}'s time to read / without padding", ratio, "at most", 1.1)
        sizes = [f"{file.stat().st_size / 1e6:.1f} MB" for file in (padded, tight)]
        print_table([kind, f"{sizes[0]} as written, s", f"{sizes[1]} without, s", "ratio"], rows)


def starting(bench: Bench) -> Iterator[Target]:
    """Starting the command"""
    name = "`ringgroom --help`"
    samples = bench.measure({name: partial(jobs.command, ["--help"])})[name]
    print_table(["", *TIME_HEAD], [[name, *time_cells(samples)]])
    yield Target(f"{name}, s", medians(samples).seconds, "under", 0.3)


def gzip(bench: Bench) -> Iterator[Target]:
    """Gzip output"""
    for format_ in FORMATS:
        model = bench.model_file(format_)
        cases = {f"{OURS} + gzip": ours(bench.instance, f"{format_}.gz")} | {
            f"Python's gzip alone, level {level}": partial(jobs.python_gzip, model, level)
            for level in (1, 6)
        }
        title = f"{format_.upper()}, {model.stat().st_size / 1e6:.1f} MB"
        print_table(
            [title, *TIME_HEAD, "CPU, s", "file, MB"],
            (
                [name, *time_cells(each), memory_cells(each)[0], file_cell(each)]
                for name, each in bench.measure(cases).items()
            ),
        )
        model.unlink()
    yield from ()  # it has no target


SECTIONS = {
    section.__name__: section for section in (libraries, scaling, padding, reading, starting, gzip)
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="samples of each case (default 5)")
    parser.add_argument("--only", choices=SECTIONS, action="append", help="may be repeated")
    parser.add_argument("--quick", action="store_true", help="small sizes, to test this script")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds should be at least 1")
    chosen = options.only or list(SECTIONS)
    if options.quick:
        instance = generate(7, wavelengths=20)
        others = [("misd2", 8), ("misd2", 10), ("misd4", 12), ("compact", 16)]
    else:
        instance = generate(16, wavelengths=80)
        others = [("misd2", 16), ("misd2", 20), ("misd4", 24), ("compact", 64)]

    print(setting(PACKAGES + (PEER_PACKAGES if "libraries" in chosen else ())), end="\n\n")
    print(
        f"The model is `original` at N = {instance.n}, W = {instance.wavelengths}, with "
        f"{nonzeros(instance, 'original'):,} nonzeros, unless stated. Each sample is a fresh "
        "process, and the cases take turns. A library first does its work on a tiny ring, untimed, "
        "so that no import is timed; a command is timed whole. Peak is the process's resident "
        "memory, and rise is how much of it the timed part added. No file is synced to disk.\n"
    )
    targets: list[Target] = []
    for name in chosen:
        print(f"### {SECTIONS[name].__doc__}\n", flush=True)
        with TemporaryDirectory() as folder:
            targets += SECTIONS[name](Bench(instance, others, options.rounds, Path(folder)))
    if targets:
        print("### Targets\n")
        print_table(["", "measured", "target", "result"], (target.cells for target in targets))
    return 0 if all(target.met for target in targets) else 1


if __name__ == "__main__":
    sys.exit(main())
