"""Many solves, and what they add up to.

`comparisons/` and `sweeps/` each make a `Trial` of every case, and a `Schedule` runs those in one
of the `pools`. Each trial gives a row of the `results`, which are searched for `contradictions`.
"""
