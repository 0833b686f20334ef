"""Sorting, filtering and picking, in real Chromium."""

import pytest

from support import random_instance

TAB, ENTER, ESCAPE, END, UP, DOWN = "\ue004", "\ue007", "\ue00c", "\ue010", "\ue013", "\ue015"


def ids(page, kind=":not([hidden])"):
    return [int(row.split("|")[0]) for row in page.rows("#lightpaths", kind)]


def filter_of(page, table, column):
    return page.one(f"{table} input[aria-label='Filter by {column}']")


def test_a_heading_sorts_up_then_down_then_not(show, square):
    page = show(square())
    for order, expected in [
        ("ascending", [4, 1, 2, 3]),
        ("descending", [3, 2, 1, 4]),
        (None, [1, 2, 3, 4]),
    ]:
        page.one("#lightpaths th:last-child button").click()
        assert ids(page) == expected
        assert page.one("#lightpaths th:last-child").get_attribute("aria-sort") == order


def test_names_sort_by_their_numbers(show, square):
    page = show(square(["N10", "N2", "N1", "N11"]))
    page.one("#nodes th button").click()
    assert page.texts("#nodes td:first-child") == ["N1", "N2", "N10", "N11", "Total"]


def test_filters(show, square):
    page = show(square(["N1", "N12", "Oslo", "Zug"]))
    for column, typed, expected in [
        ("From", "n1", [1, 3]),
        ("From", "n", [1, 2, 3]),
        ("Way", "cw", [1, 2, 4]),
        ("Load", "1", []),
        ("Load", "<8", [1, 4]),
        ("Load", ">=8", [2, 3]),
    ]:
        box = filter_of(page, "#lightpaths", column)
        box.send_keys(typed)
        assert ids(page) == expected
        box.send_keys("\b" * len(typed))
    filter_of(page, "#routes", "Lightpaths").send_keys("2")
    filter_of(page, "#routes", "From").send_keys("N1")
    assert page.rows("#routes") == ["N1|Oslo|3|1 › 2|N12"]
    assert page.texts(".row-count span") == ["4 in all", "1 of 5 with From N1, Lightpaths 2"]


def test_picking_a_demand_traces_all_its_routes(show, square):
    page = show(square())
    page.one("#routes tbody tr:nth-child(2)").click()
    assert page.one("#picked p").text.splitlines()[1] == (
        "10 on lightpath 3; 3 on lightpaths 1 › 2, switched at \u2068B\u2069."
    )
    assert page.texts("#picked strong") == ["Demand A → C: 13 units"]
    assert page.texts("#ring .tag") == ["1", "2", "3"]
    assert (page.texts(".grid.cw .tag"), page.texts(".grid.ccw .tag")) == (["1", "2"], ["3"])
    assert page.texts(".node.marked") == ["A", "B", "C"]
    assert ids(page, ".marked") == [1, 2, 3]
    page.one("#picked button").click()
    assert page.texts(".highlight, .marked") == []


def test_picking_in_a_picture_marks_the_rows(show, square):
    page = show(square())
    page.point_at(".grid.cw [data-id='2']")
    assert page.texts("#picked strong") == [
        "Lightpath 2: B → C, clockwise, wavelength 1 (C21), 8 units"
    ]
    assert page.rows("#routes", ".marked") == ["A|C|3|1 › 2|B", "B|C|5|2|"]


def test_picking_by_keyboard_follows_the_filter(show, square):
    page = show(square())
    filter_of(page, "#lightpaths", "Load").send_keys("<10", TAB)
    for key, expected in [(ENTER, ["1"]), (END, ["4"]), (DOWN, ["4"]), (UP, ["2"]), (ESCAPE, [])]:
        page.press(key)
        assert page.texts("#ring .tag") == expected


@pytest.mark.parametrize("screen", [(1366, 650), (1010, 900)])
def test_the_highlight_and_the_row_are_both_in_sight(show, square, screen):
    page = show(square(), *screen)
    page.run("document.getElementById('pictures').scrollIntoView(false)")
    page.one("#lightpaths tbody tr:nth-child(3)").click()
    on_top = (
        "(b => document.elementFromPoint(b.x + b.width / 2, b.y + b.height / 2)"
        "?.closest('svg, table')?.id)(e.getBoundingClientRect())"
    )
    assert page.each("#ring .tag, #lightpaths .marked", on_top) == ["ring", "lightpaths"]


def test_rows_past_the_first_can_be_found_picked_and_shown(show, direct_plan):
    plan = direct_plan(random_instance(1, 6, 400))
    last = len(plan.lightpaths)
    page = show(plan)
    assert ids(page)[-1] == 300 < last
    page.one("#routes tbody tr").click()
    page.press(END)
    page.press(DOWN)
    assert len(page.rows("#routes")) == len(plan.routes)
    page = show(plan)
    filter_of(page, "#lightpaths", "Id").send_keys(str(last))
    assert ids(page) == [last]
    page.press("\b\b\b")
    page.one(".row-count button").click()
    assert len(ids(page)) == last
