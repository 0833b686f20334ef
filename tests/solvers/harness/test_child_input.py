"""No thread of the child waits on standard input: on Windows that hangs the import of scipy."""

from ringgroom.solvers.harness.child import Child


def test_standard_input_is_empty_and_a_request_to_stop_still_arrives():
    told = {}
    with Child("task", "solvers.harness.tasks:import_late") as child:
        for message in filter(None, child.messages(lambda: bool(told), grace=30)):
            told.update(message)
    assert told == {"is a pipe": False, "holds": "", "asked to stop": True}
    assert not child.killed


def test_a_request_that_follows_the_task_at_once_is_not_lost():
    with Child("task", "solvers.harness.tasks:import_late") as child:
        assert {"asked to stop": True} in list(child.messages(lambda: True, grace=30))
