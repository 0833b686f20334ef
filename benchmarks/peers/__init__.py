"""The `original` model in other modelling libraries. Each module has `write(ring, path)`."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from peers.ring import Ring

# Each library's route to a file, and the names in it. No names are set unless it demands them.
PEERS = {
    "linopy": "sparse model; its own LP writer, and HiGHS's for MPS, as it has none; numbers",
    "PyOptInterface": "HiGHS's writers, as it has none; numbers",
    "Pyomo": "its own writers, unsorted; numbers",
    "PuLP": "its own writers; readable columns, numbered rows",
}


def writer(peer: str) -> Callable[[Ring, Path], None]:
    return import_module(f"peers.in_{peer.lower()}").write
