"""SCIP's own command-line program, run from the library that PySCIPOpt's wheel holds."""

import ctypes
import importlib.util
import sys
from pathlib import Path


def library():
    spec = importlib.util.find_spec("pyscipopt")
    packages = Path(spec.origin).parent.parent if spec else Path(sys.prefix)
    return next(packages.glob("pyscipopt.libs/libscip*.so*"), None)


def install(folder):
    """Make `folder/scip` a program."""
    program = folder / "scip"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{__file__}" "{library()}" "$@"\n')
    program.chmod(0o755)
    return program


if __name__ == "__main__":
    import pyscipopt  # noqa: F401 - in older wheels, only its module finds what the library needs

    words = [word.encode() for word in ["scip", *sys.argv[2:]]]
    shell = ctypes.CDLL(sys.argv[1]).SCIPrunShell
    sys.exit(shell(len(words), (ctypes.c_char_p * len(words))(*words), b"scip.set") != 1)
