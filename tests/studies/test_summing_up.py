"""Means, profiles, contradictions and plotted points, against figures worked by hand."""

import pytest

from ringgroom import StudyRow
from ringgroom.studies.comparisons.comparison_report import performance_profile
from ringgroom.studies.comparisons.standings import standings
from ringgroom.studies.contradictions import contradictions
from ringgroom.studies.sweeps.grid import GridPoint
from ringgroom.studies.sweeps.plot_lines import lines_along, mean_of, mean_time, why_missing


def row(formulation, status="optimal", instance="a", **figures):
    ring = {"instance": instance, "nodes": 4, "wavelengths": 2, "capacity": 16, "alpha": 0.5}
    return StudyRow(**ring, formulation=formulation, solver="highs", status=status, **figures)


def timed(formulation, *seconds):
    """A row for each instance; 60 s is a time-out."""
    return [
        row(formulation, "time-out" if t == 60 else "optimal", name, solve_seconds=t)
        for name, t in zip("abc", seconds, strict=True)
    ]


RANKED = standings(
    timed("misd2", 3, 15, 60) + timed("original", 60, 60, 60) + timed("compact", 1, 7, 31)
)


def test_means_are_over_the_common_instances_and_leave_time_outs_out():
    compact, misd2, original = RANKED
    assert [(each.solved, each.time_outs, each.common) for each in RANKED] == [
        *((3, 0, 2), (2, 1, 2), (0, 3, 0))
    ]
    assert compact.solve_mean == pytest.approx(3)  # sqrt(2 x 8) - 1
    assert misd2.solve_mean == pytest.approx(7)  # sqrt(4 x 16) - 1
    assert (misd2.ratio_to_leader, misd2.shared_with_leader) == (pytest.approx(7 / 3), 2)
    assert (original.solve_mean, original.ratio_to_leader) == (None, None)


def test_a_profile_rises_only_for_what_was_solved():
    assert [each.ratios for each in RANKED] == [(1, 1, 1), (15 / 7, 3), ()]
    profile = performance_profile(RANKED)
    assert profile.ticks == [(0, "1×"), (340, "2×"), (680, "4×")]
    assert [curve.path for curve in profile.curves] == [
        "M0 300H0V200H0V100H0V0H680",
        "M0 300H373.8V200H538.9V100H680",  # 340 log2(15 / 7) and 340 log2(3)
        "M0 300H680",
    ]


def test_curves_differ_in_more_than_colour():
    curves = performance_profile(standings(row(str(k), solve_seconds=1) for k in range(29))).curves
    assert len({curve.badge for curve in curves}) == 29
    assert len({(curve.colour, curve.dashes) for curve in curves}) == 29


@pytest.mark.parametrize(
    ("other", "fault"),
    [
        (row("misd2", objective=5.2, bound=5.2), "proved the optimum 5.2, but compact / highs"),
        (row("misd2", "time-out", bound=5.2), "proved the bound 5.2"),
        (row("misd2", "infeasible"), "proved that there is no plan"),
        (row("misd2", "refuted", note="Why."), "failed a check. Why."),
        (row("misd2", objective=5.0, bound=5.0), None),
        (row("misd2", "time-out", objective=9.0, bound=4.8), None),
        (row("misd2", "failed"), None),
    ],
)
@pytest.mark.parametrize("status", ["optimal", "time-out"])
def test_no_proof_may_rule_out_a_verified_plan(other, fault, status):
    plan = row("compact", status, objective=5.0, bound=5.0 if status == "optimal" else 1.0)
    found = contradictions([("a", other), ("a", plan), ("b", row("misd4", objective=1.0))])
    assert [fault in sentence for sentence in found] == ([True] if fault else [])


def test_a_plotted_point_with_a_time_out_has_a_cost_and_no_time():
    outcomes = {
        (4, 1): row("compact", solve_seconds=1, objective=2),
        (4, 2): row("compact", solve_seconds=3, objective=4),
        (6, 1): row("compact", solve_seconds=5, objective=6),
        (6, 2): row("compact", "time-out", solve_seconds=60, objective=10),
        (8, 1): row("compact", "not run"),
    }
    rows = {
        GridPoint(n, 20, 9, 16, 0.5, 1, seed, "compact"): r for (n, seed), r in outcomes.items()
    }
    lines, shared = lines_along("nodes", rows)
    line = lines["compact"]
    assert [mean_time(runs) for runs in line.values()] == [2, None, None]
    assert [mean_of("objective", runs) for runs in line.values()] == [3, 8, None]
    assert [why_missing(line[n], "solve_seconds") for n in (6, 8)] == ["time-out", "not run"]
    assert shared == "Tmax = 20, W = 9, C = 16, alpha = 0.5; means of 2 seeds"


def test_too_many_lines_hold_an_axis_and_say_so():
    rows = {
        GridPoint(n, tmax, 9, capacity, 0.5, 1, 0, "staged"): row("staged", solve_seconds=1)
        for n in (4, 6)
        for tmax in (10, 20, 30)
        for capacity in (4, 8, 16)
    }
    lines, shared = lines_along("nodes", rows)
    assert list(lines) == ["Tmax = 10", "Tmax = 20", "Tmax = 30"]
    assert "C = 8" in shared and "whole units" not in shared
    assert lines_along("nodes", rows, overstated={1})[1].endswith("grown from whole units")
