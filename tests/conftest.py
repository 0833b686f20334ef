import subprocess
import sys

import pytest
from hypothesis import settings

from support import NO_THIRD_PARTY

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True, tryfirst=True)  # so that it comes after pytest's own summary
def pytest_terminal_summary(terminalreporter):
    yield
    skipped = terminalreporter.stats.get("skipped", [])
    if left_out := [report.nodeid for report in skipped if NO_THIRD_PARTY in str(report.longrepr)]:
        terminalreporter.section(f"left out, since {NO_THIRD_PARTY}")
        terminalreporter.line("\n".join(sorted(left_out)))


def pytest_sessionstart(session):
    """Compile the local search once, so that no test depends on whether another has."""
    if not hasattr(session.config, "workerinput"):
        subprocess.run([sys.executable, "-m", "ringgroom.search.annealing.warm_up"], check=True)
