"""Instances from the files that planners have, and from random generators.

`formats` picks the reader of an `InputFile`, which fills in a `Traffic`. Then `reader` applies the
`ReadOptions`, through `ring_order` and `units`, to a `Draft`, which takes the rules and what
`earlier_plan` carries over, and makes the instance.
"""

from ringgroom.inputs.generators import PATTERNS, generate
from ringgroom.inputs.read_options import ReadOptions, overridable
from ringgroom.inputs.reader import Written, read_written

__all__ = ["PATTERNS", "ReadOptions", "Written", "generate", "overridable", "read_written"]
