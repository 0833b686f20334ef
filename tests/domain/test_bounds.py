from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from brute_force import optimum
from ringgroom import InputError, Instance, Proof, verify
from ringgroom.assembly import assemble, direct_flows
from ringgroom.bounds import COUNTING, Bound, counting_bound, stated_bound, with_bound
from ringgroom.colouring import balance, colour
from support import random_instance, sparse_instance

SOLVER, FILE = Proof("solver", "HiGHS"), Proof("file", "Gurobi")


def ring(alpha, **settings):
    return random_instance(0, 6, 5, alpha=alpha, **settings)


def round_up(instance, bound, digits=15):
    return float(stated_bound(instance, bound, SOLVER, digits).value)


def all_direct(instance):
    counts = instance.direct_lightpaths
    return assemble(instance, colour(counts, balance(counts)), direct_flows(instance.demands))


@pytest.mark.parametrize(
    ("alpha", "bound", "rounded"),
    [
        (0.8, 256.09, 256.2),
        (0.8, 256.20006, 256.2),
        (0.8, 256.1999999, 256.2),
        (0.2, 0.01, 0.2),
        (0.5, 3.01, 3.5),
        (1, 172.4, 173),
        (0, 6.2, 7),
        (0.7, 0.75, 0.9),  # 0.8 is a multiple of 1/10, but no sum of 0.7s and 0.3s
        (0.5, -40, 0),
    ],
)
def test_a_bound_rounds_up_to_the_next_possible_cost(alpha, bound, rounded):
    assert round_up(ring(alpha), bound) == rounded


@pytest.mark.parametrize("seed", range(30))
def test_rounding_never_passes_a_possible_cost(seed):
    random = np.random.default_rng(seed)
    instance = ring(round(random.random(), 1 + seed % 15))
    cost = instance.cost(*map(int, random.integers(0, 500, 2)))
    assert cost - 2e-4 < round_up(instance, cost + 1e-5) <= cost


def test_a_bound_with_few_digits_is_not_rounded_past_its_error():
    assert round_up(ring(0.5), 123457.0, digits=6) == 123456.5


def test_a_tolerance_that_could_hide_a_lightpath_is_no_proof():
    plan = all_direct(instance := ring(1e-5, capacity=1000))
    assert not stated_bound(instance, plan.objective, SOLVER).proves(plan)


def test_costs_that_only_exact_arithmetic_tells_apart_are_no_proof():
    plan = all_direct(instance := ring(0.9999999999999999))
    nearly = Bound(instance.cost.exact(plan.lightpath_count, 0) - instance.cost.step, COUNTING)
    assert float(nearly.value) == plan.objective
    assert with_bound(plan, nearly).status == "feasible"


@pytest.mark.parametrize("proof", [SOLVER, FILE])
def test_floating_point_proves_nothing_past_the_trusted_capacity(proof):
    plans = [all_direct(ring(1, capacity=capacity)) for capacity in (1000, 1001)]
    found = [with_bound(plan, Bound(Fraction(plan.lightpath_count), proof)) for plan in plans]
    assert [(plan.status, plan.proof) for plan in found] == [
        ("optimal", proof),
        ("feasible", COUNTING),
    ]


def test_among_equal_bounds_the_one_that_takes_least_trust_is_named():
    plan = all_direct(ring(1))
    bounds = [Bound(Fraction(plan.lightpath_count), proof) for proof in (FILE, SOLVER)]
    assert with_bound(plan, *bounds).proof == SOLVER


@pytest.mark.parametrize("seed", range(60))
def test_the_verifier_counts_the_same_bound_again(seed):
    instance = random_instance(
        seed, 3 + seed % 6, 1 + seed, capacity=1 + seed % 23, alpha=seed % 21 / 20
    )
    plan = with_bound(all_direct(instance))
    assert (plan.proof, verify(plan)) == (COUNTING, [])
    if plan.status == "feasible":
        for forged in (
            replace(plan, bound=plan.bound + 1e-9),
            replace(plan, bound=plan.objective, status="optimal"),
        ):
            assert "counting gives" in verify(forged)[0]


@pytest.mark.parametrize("seed", range(20))
def test_the_counting_bound_is_a_bound(seed):
    instance = sparse_instance(seed, 4, 5, capacity=1 + seed % 3, alpha=seed % 11 / 10)
    assert 0 <= float(counting_bound(instance).value) <= optimum(instance)


@pytest.mark.parametrize("seed", range(20))
def test_the_assumed_wavelengths_carry_every_demand_directly(seed):
    instance = random_instance(seed, 3 + seed, 40)
    plan = all_direct(instance)
    assert verify(plan) == []
    assert (plan.switched_traffic, plan.wavelengths_used) == (0, instance.wavelengths)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wavelengths": 0}, "wavelengths should be a whole number from 1"),
        ({"capacity": 2.5}, "capacity should be a whole number"),
        ({"alpha": float("nan")}, "alpha should be a number from 0 to 1"),
        ({"nodes": ["A", "B", "A"]}, "'A' is used 2 times"),
        ({"demands": np.ones((3, 3))}, "N1 has traffic to itself"),
        ({"demands": np.zeros((2, 2))}, "a ring has 3 to 256 nodes"),
        ({"demands": [[0, -1, 0]] * 3}, "the demand from N1 to N2"),
        ({"demands": 10**9 * (1 - np.eye(3))}, "check --unit and --capacity"),
    ],
)
def test_an_impossible_instance_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(Instance(np.zeros((3, 3))), **change)


def test_one_large_demand_is_split_between_the_directions():
    assert Instance([[0, 1000, 0], [0, 0, 0], [0, 0, 0]], capacity=1).wavelengths in (500, 501)
    with pytest.raises(InputError, match=r"needs about 150,00[01] wavelengths"):
        Instance([[0, 300_000, 0], [0, 0, 0], [0, 0, 0]], capacity=1)
