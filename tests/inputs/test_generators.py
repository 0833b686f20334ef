import numpy as np
import pytest

from ringgroom._base.errors import InputError
from ringgroom.inputs import PATTERNS, generate

# Users cite these seeds. If a value here has to change, the change is wrong.
FROZEN = {
    ("uniform", False): [[0, 10, 19, 3], [19, 0, 6, 8], [17, 8, 0, 11], [0, 15, 11, 0]],
    ("uniform", True): [[0, 10, 19, 3], [10, 0, 6, 8], [19, 6, 0, 11], [3, 8, 11, 0]],
    ("hub", False): [[0, 15, 20, 11], [20, 0, 1, 2], [19, 2, 0, 2], [10, 3, 2, 0]],
    ("hub", True): [[0, 15, 20, 11], [15, 0, 1, 2], [20, 1, 0, 2], [11, 2, 2, 0]],
    ("gravity", False): [[0, 7, 12, 6], [9, 0, 20, 11], [2, 3, 0, 3], [9, 11, 20, 0]],
    ("gravity", True): [[0, 12, 3, 12], [12, 0, 5, 20], [3, 5, 0, 5], [12, 20, 5, 0]],
    ("distance", False): [[0, 10, 10, 3], [19, 0, 6, 4], [9, 8, 0, 11], [0, 8, 11, 0]],
    ("distance", True): [[0, 10, 10, 3], [10, 0, 6, 4], [10, 6, 0, 11], [3, 4, 11, 0]],
}


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("symmetric", [False, True])
def test_a_seed_gives_the_same_instance_for_ever(pattern, symmetric):
    instance = generate(4, 20, 1, pattern=pattern, symmetric=symmetric)
    assert instance.demands.tolist() == FROZEN[pattern, symmetric]


def test_uniform_covers_zero_to_tmax_evenly():
    counts = np.bincount(generate(64, 3).demands[~np.eye(64, dtype=bool)])
    assert len(counts) == 4 and np.allclose(counts, 64 * 63 / 4, rtol=0.1)


def test_each_pattern_has_its_shape():
    hub = generate(16, pattern="hub").demands
    assert min(hub[0, 1:].min(), hub[1:, 0].min()) >= 10 and hub[1:, 1:].max() == 4
    distance = generate(16, 40, pattern="distance").demands
    assert all(distance.diagonal(hops).max() <= -(-40 // hops) for hops in range(1, 9))
    gravity = generate(4, 100_000, pattern="gravity").demands
    assert gravity.max() == 100_000
    assert gravity[0, 2] / gravity[0, 3] == pytest.approx(gravity[1, 2] / gravity[1, 3], rel=0.01)


@pytest.mark.parametrize("pattern", PATTERNS)
def test_tmax_zero_gives_no_traffic(pattern):
    assert generate(5, 0, pattern=pattern).total_demand == 0


def test_names_and_settings():
    assert generate(5, 9, 3, pattern="hub", symmetric=True).name == "hub-n5-t9-s3-symmetric"
    instance = generate(5, wavelengths=7, capacity=4, alpha=1, name="x")
    assert (instance.wavelengths, instance.capacity, instance.alpha, instance.name) == (
        7,
        4,
        1,
        "x",
    )


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("nodes", 2),
        ("nodes", 10**9),
        ("tmax", -1),
        ("seed", -1),
        ("seed", 0.5),
        ("pattern", "star"),
    ],
)
def test_a_bad_argument_is_named(option, value):
    with pytest.raises(InputError, match=f"--{option} should be"):
        generate(**{"nodes": 4, option: value})
