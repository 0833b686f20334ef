import os
import sys

import pytest

from support import need_package


@pytest.fixture(scope="session")
def _no_matplotlib_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "sitecustomize.py").write_text("import sys\nsys.modules['matplotlib'] = None\n")
    return folder


@pytest.fixture
def plots():
    need_package("matplotlib")


@pytest.fixture(autouse=True)
def _no_plots_unless_asked(request, monkeypatch, _no_matplotlib_site):
    """Drawing costs more than most sweeps here, so they run as if without the extra."""
    if "plots" not in request.fixturenames:
        monkeypatch.setitem(sys.modules, "matplotlib", None)
        monkeypatch.setenv("PYTHONPATH", str(_no_matplotlib_site), prepend=os.pathsep)
