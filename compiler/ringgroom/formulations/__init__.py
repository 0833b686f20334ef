"""The models. Each layer is one module that builds, decodes and encodes its part."""

from ringgroom.formulations.catalogue import LAYERS, Formulation, build

__all__ = ["LAYERS", "Formulation", "build"]
