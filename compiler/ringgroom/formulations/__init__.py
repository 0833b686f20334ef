"""The models. Each is a grooming layer and an RWA layer."""

from ringgroom.formulations.formulation import LAYERS, Formulation, build, nonzeros

__all__ = ["LAYERS", "Formulation", "build", "nonzeros"]
