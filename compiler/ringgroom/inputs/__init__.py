"""Instances from the files that planners have, and from random generators."""

from ringgroom.inputs.generators import PATTERNS, generate
from ringgroom.inputs.reading import read_instance

__all__ = ["PATTERNS", "generate", "read_instance"]
