"""No thread of the child waits on standard input: on Windows that hangs the import of scipy."""

import os
import stat
import sys

from ringgroom.solvers.child import Child


def import_late(parent):
    import scipy.linalg  # noqa: F401 - it loads OpenBLAS

    is_pipe = stat.S_ISFIFO(os.fstat(0).st_mode)
    parent.send({"is a pipe": is_pipe, "holds": None if is_pipe else sys.stdin.read()})
    parent.send({"asked to stop": parent.wants_stop.wait(30)})


def test_standard_input_is_empty_and_a_request_to_stop_still_arrives():
    told = {}
    with Child("task", "solvers.test_child_input:import_late") as child:
        for message in filter(None, child.messages(lambda: bool(told), grace=30)):
            told.update(message)
    assert told == {"is a pipe": False, "holds": "", "asked to stop": True}
    assert not child.killed


def test_a_request_that_follows_the_task_at_once_is_not_lost():
    with Child("task", "solvers.test_child_input:import_late") as child:
        assert {"asked to stop": True} in list(child.messages(lambda: True, grace=30))
