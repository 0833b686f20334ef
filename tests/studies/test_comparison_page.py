"""The page of a comparison, in Chromium."""

import pytest

from reports.conftest import chromium  # noqa: F401 (a fixture)
from ringgroom import Solver, Study, StudyRow
from ringgroom.search.settings import Settings
from ringgroom.studies.comparisons.comparison_report import comparison_page
from ringgroom.studies.results import stored_settings

RINGS = {"metro": 1, "the_northern_ring_as_forecast_for_2031_" * 2 + "[without protection]": 20}
# The cells that show: their headings, what a card labels them, and whether they fit the screen.
CELLS = """return [...document.querySelectorAll("tbody td")].filter(e => e.offsetWidth).map(e => ({
    text: e.textContent.trim(),
    heading: e.closest("table").tHead.rows[0].cells[e.cellIndex].textContent,
    label: getComputedStyle(e, "::before").content,
    fits: e.getBoundingClientRect().right <= innerWidth && e.scrollWidth <= e.clientWidth + 1,
}))"""


def study():
    ring = {"nodes": 16, "wavelengths": 80, "capacity": 16, "alpha": 0.5, "solver": "highs"}
    model = {"rows": 123_456, "columns": 654_321, "nonzeros": 2_750_000, "compile_seconds": 0.25}
    plan = {"objective": 1234.5, "bound": 1234.5, "gap": 0, "status": "optimal"}
    late = plan | {"bound": 1200, "gap": 0.028, "status": "time-out", "note": "The limit came."}
    rows = [
        StudyRow(
            instance=name,
            formulation=method,
            solve_seconds=size * seconds,
            start_seconds=0.5,
            **ring | model | (plan if size * seconds < 60 else late),
        )
        for name, size in RINGS.items()
        for method, seconds in [("compact", 0.5), ("misd4", 2), ("original", 30)]
    ]
    return Study(stored_settings(Settings(Solver(threads=1))), tuple(rows))


@pytest.mark.parametrize("width", [390, 1300])
def test_every_time_is_on_the_screen_with_its_heading(chromium, width, tmp_path):  # noqa: F811
    (path := tmp_path / "comparison.html").write_text(comparison_page(study()), "utf-8")
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    chromium.get(path.as_uri())

    def under(heading):
        return [each for each in chromium.execute_script(CELLS) if each["heading"] == heading]

    assert [cell for cell in chromium.execute_script(CELLS) if not cell["fits"]] == []
    assert chromium.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    assert [cell["text"] for cell in under("mean solve")] == ["0.50 s", "2.00 s", "30.00 s"]
    for heading in "mean solve", "solve", "compile":
        assert {c["label"] for c in under(heading)} == {f'"{heading}"' if width < 600 else "none"}

    chromium.find_element("xpath", "//th/button[.='solve']").click()
    times = ["0.50 s", "2.00 s", "10.00 s", "30.00 s", "40.00 s", "time-out"]
    assert [cell["text"] for cell in under("solve")] == times
    chromium.find_element("css selector", "[aria-label='Filter by formulation']").send_keys("misd4")
    assert [cell["text"] for cell in under("solve")] == ["2.00 s", "40.00 s"]
    assert chromium.get_log("browser") == []
