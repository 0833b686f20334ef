"""The bundled example rings."""

from ringgroom.inputs import generate
from ringgroom.problem.instance import Instance


def small_ring() -> Instance:
    """Six sites, few enough for every formulation to be solved in a moment with no MIP start."""
    return Instance(
        [
            [0, 18, 4, 11, 3, 14],
            [17, 0, 9, 2, 5, 1],
            [3, 10, 0, 20, 2, 6],
            [12, 2, 19, 0, 13, 3],
            [2, 6, 1, 12, 0, 9],
            [15, 3, 5, 2, 10, 0],
        ],
        nodes=["Harbour", "Old Town", "Campus", "Airport", "Mill Lane", "Exchange"],
        wavelengths=4,
        capacity=16,
        alpha=0.8,
        name="demo",
    )


def paper_ring() -> Instance:
    """Sixteen nodes, with traffic drawn as in the paper."""
    return generate(16, 20, seed=1, wavelengths=48, alpha=0.8, name="demo-16")
