"""Ctrl-C keeps the best plan, and no solver outlives the command."""

import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

import ringgroom
from support import CASES, command

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
both_methods = pytest.mark.parametrize("options", [[], ["-f", "compact"]], ids=["staged", "model"])


def solving(options, folder):
    """A hard solve, once it has shown its progress; and the processes that it started."""
    arguments = command("solve", CASES / "hard-n16-a1.0.json", "--json", "-o", folder, *options)
    process = subprocess.Popen(
        [*arguments, "--time-limit", "20"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    stage = "(compact)" if options else "(relaxation)"
    line = next(line for line in process.stderr if stage in line)
    assert "best plan" in line and "bound" in line
    children = psutil.Process(process.pid).children(recursive=True)
    assert children
    return process, children


def survivors(children):
    alive = psutil.wait_procs(children, timeout=3)[1]
    return [child for child in alive if child.status() != psutil.STATUS_ZOMBIE]


@both_methods
def test_ctrl_c_keeps_the_best_plan(options, tmp_path):
    process, children = solving(options, tmp_path)
    os.killpg(process.pid, signal.SIGINT)
    process.send_signal(signal.SIGINT)  # as a wrapper would pass it on
    plan = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, plan["status"]) == (0, "feasible")
    assert "interrupted" in str([plan["notes"], plan["claim"]]).lower()
    assert ringgroom.read_plan(tmp_path).objective == plan["objective"]
    assert survivors(children) == []


def test_no_solver_outlives_a_killed_command(tmp_path):
    process, children = solving([], tmp_path)
    process.kill()
    process.communicate(timeout=60)
    assert survivors(children) == []
