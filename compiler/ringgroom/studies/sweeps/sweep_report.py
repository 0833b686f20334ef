"""A sweep as text."""

from collections import Counter

from ringgroom.studies.result_tables import (
    NONE,
    as_text,
    columns,
    filled,
    heading,
    runs_table,
    tally,
)
from ringgroom.studies.results import Study
from ringgroom.studies.rule_costs import rule_costs
from ringgroom.studies.sweeps.grid import GridPoint

_MOST_ROWS, _MOST_NOTES = 60, 10


def sweep_text(study: Study) -> str:
    """Every row of a small sweep, and only the troubles of a large one."""
    rows = study.rows
    if len(rows) <= _MOST_ROWS:
        axes = {heading(name): [getattr(row, name) for row in rows] for name in GridPoint._fields}
        varied = {
            name: [NONE if value in (None, "") else str(value) for value in values]
            for name, values in axes.items()
            if len(set(values)) > 1
        }
        table = runs_table(rows, varied, "lightpath_count", "switched_traffic")
        lines = [
            as_text(
                table | filled({"cost of rules": rule_costs(rows)} | columns(rows, "plan")), rows
            )
        ]
    else:
        troubles = Counter(row.note for row in rows if row.status in ("failed", "too large"))
        lines = [f"In {n:,} of the runs: {note}" for note, n in troubles.most_common(_MOST_NOTES)]
    return "\n".join([*lines, f"{tally(rows)}."])
