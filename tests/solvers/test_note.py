"""The note's commands run as printed, load their starts, and give files that we can read."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ringgroom.formulations import build
from ringgroom.milp.solutions import read_solution_file
from ringgroom.milp.starts import start_files
from ringgroom.milp.writing import write_model
from ringgroom.solvers import NAMES
from ringgroom.solvers.catalogue import look_up
from ringgroom.solvers.note import recipient_note
from solvers import scip_shell
from solvers.toys import CONSTANT, Toy, need_solver
from support import case, optima


def follow(note, name, folder):
    """Run each of a solver's commands that can run here, and read the file that it asks for."""
    need_solver(name)
    entry = look_up(name)
    if scip_shell.library():
        scip_shell.install(folder)
    path = os.pathsep.join([str(Path(sys.executable).parent), str(folder), os.environ["PATH"]])
    section = re.search(rf"^{entry.title}: send back ([\w.]+).*((?:\n .*)+)", note, re.M)
    solutions = []
    for command in re.findall(r"^  \$ (.*)", section[2], re.M):
        typed_by_hand = command == entry.program
        if command.startswith("python") or (
            shutil.which(entry.program, path=path) and not typed_by_hand
        ):
            env = os.environ | {"PATH": path}
            subprocess.run(command, shell=True, cwd=folder, env=env, check=True, timeout=60)
            solutions.append(read_solution_file(folder / section[1]))
            (folder / section[1]).unlink()
    assert solutions
    return solutions


@pytest.mark.parametrize("name", NAMES)
def test_the_commands_solve_a_ring(name, tmp_path):
    instance = "small-n4-w3-a0.8"
    optimum = pytest.approx(optima(instance)[instance])
    write_model(build(case(instance), "misd4").model, tmp_path / "misd4.mps.gz")
    note = recipient_note(["misd4.mps.gz", "original.lp"], with_start=False)
    assert "original.lp" in note and "start" not in note
    for solution in follow(note, name, tmp_path):
        assert solution.point
        assert name == "xpress" or solution.objective == optimum
        assert name in ("xpress", "cbc") or solution.proved or solution.bound == optimum


@pytest.mark.parametrize("name", NAMES)
def test_each_start_file_gives_its_solver_what_it_could_not_find(name, tmp_path):
    toy = Toy("needle")
    for file, content in start_files("needle", toy.start(), CONSTANT, len(toy.targets)).items():
        (tmp_path / file).write_bytes(content)
    note = recipient_note([toy.write(tmp_path).name], with_start=True)
    for solution in follow(note, name, tmp_path):
        assert toy.cost(solution.point) == CONSTANT
