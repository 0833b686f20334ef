"""Takes samples in turns, each in a fresh process, and prints Markdown."""

import json
import math
import pickle
import platform
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass
from importlib.metadata import version
from os import cpu_count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import TypeVar

K = TypeVar("K")
T = TypeVar("T")
Work = Callable[[], object]
Job = Callable[[Path], Work]  # given an empty folder, it prepares, and returns what is to be timed


@dataclass(frozen=True)
class Sample:
    """Sizes are in MB. `rise` is the peak, less the peak before the timed part."""

    seconds: float
    cpu: float
    peak: float
    rise: float
    largest_file: float


def interleaved(
    cases: Mapping[K, Callable[[], T]], rounds: int, allowance: float = math.inf
) -> dict[K, list[T]]:
    """The cases take turns, so that a busy spell on the machine hits them alike.

    A case drops out once it has used `allowance` seconds.
    """
    samples: dict[K, list[T]] = {name: [] for name in cases}
    used = dict.fromkeys(cases, 0.0)
    for _ in range(rounds):
        for name, case in cases.items():
            if used[name] < allowance:
                began = time.perf_counter()
                samples[name].append(case())
                used[name] += time.perf_counter() - began
    return samples


def medians(samples: Iterable[Sample]) -> Sample:
    return Sample(*map(median, zip(*map(astuple, samples), strict=True)))


def in_fresh_process(job: Job) -> Sample:
    """The job must pickle. Unlike multiprocessing, this imports nothing of the calling script."""
    with TemporaryDirectory() as folder:
        done = subprocess.run(
            [sys.executable, __file__, folder], input=pickle.dumps(job), capture_output=True
        )
        if done.returncode:
            raise RuntimeError(f"a sample failed:\n{done.stderr.decode(errors='replace')}")
        return Sample(*json.loads(Path(folder, "sample.json").read_text()))


def _sample(job: Job, folder: Path) -> Sample:
    work = job(folder)
    before, cpu, began = _peak_megabytes(), time.process_time(), time.perf_counter()
    work()
    seconds, cpu, peak = time.perf_counter() - began, time.process_time() - cpu, _peak_megabytes()
    size = max((file.stat().st_size for file in folder.rglob("*")), default=0)
    return Sample(seconds, cpu, peak, peak - before, size / 1e6)


def _peak_megabytes() -> float:
    # On Linux, a process inherits the peak that getrusage reports from its parent.
    if kibibytes := _system_fact("self/status", "VmHWM"):
        return int(kibibytes.split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # macOS counts bytes


def _system_fact(file: str, key: str) -> str | None:
    path = Path("/proc", file)
    found = path.exists() and re.search(rf"^{key}\s*:\s*(.*)", path.read_text(), re.MULTILINE)
    return found[1] if found else None


def setting(packages: Iterable[str]) -> str:
    processor = _system_fact("cpuinfo", "model name") or platform.machine()
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {cpu_count()} cores; {system}; {versions}."


def print_table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (head, ["---"] * len(head), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


if __name__ == "__main__":
    scratch = Path(sys.argv[1])
    result = _sample(pickle.load(sys.stdin.buffer), scratch)
    (scratch / "sample.json").write_text(json.dumps(astuple(result)))
