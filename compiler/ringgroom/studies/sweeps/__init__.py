"""A `grid` of cases, which a `campaign` runs and saves in a `journal` so that it can resume."""
