import json
from dataclasses import replace

import numpy as np
import pytest

import ringgroom
from ringgroom import InputError, Instance, verify
from support import all_direct, random_instance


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


@pytest.mark.parametrize("stored", ["instance.json", "plan.json"])
def test_a_stored_instance_with_an_unknown_key_is_refused(stored, tmp_path):
    ringgroom.solve(random_instance(0, 3, 5), out=tmp_path)
    (tmp_path / "manifest.json").unlink()
    document = json.loads((tmp_path / stored).read_bytes())
    document.get("instance", document)["colour"] = "blue"
    (tmp_path / stored).write_text(json.dumps(document))
    assert f"{stored}" in verify(tmp_path)[-1] and "unknown key, 'colour'" in verify(tmp_path)[-1]
