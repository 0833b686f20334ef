"""Instances from the files that planners have, and from random generators."""

from ringgroom.inputs.generators import PATTERNS, generate
from ringgroom.inputs.reader import Written, read_instance, read_written

__all__ = ["PATTERNS", "Written", "generate", "read_instance", "read_written"]
