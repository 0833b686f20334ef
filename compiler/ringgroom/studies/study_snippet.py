"""A study as a notebook shows it."""

from ringgroom.reports.notebook import first_lines, snippet
from ringgroom.reports.typography import printable
from ringgroom.studies import result_tables as tables
from ringgroom.studies.results import Study
from ringgroom.studies.rule_costs import rule_costs
from ringgroom.studies.sweeps.grid import GridPoint

_MOST_ROWS = 20
_CASE = [name for name in GridPoint._fields if name != "formulation"]


def study_snippet(study: Study) -> str:
    rows, shown = study.rows, study.rows[:_MOST_ROWS]
    swept = [row for row in rows if row.growth is not None]  # a comparison's names tell its cases
    varied = [name for name in _CASE if len({getattr(row, name) for row in swept}) > 1]
    places = {"row": [str(k) for k in range(len(shown))]}
    cases = places | tables.columns(shown, "instance", *varied, "formulation", "solver")
    table = tables.runs_table(shown, cases, "lp_gap", "search_nodes")
    table |= tables.filled({"cost of rules": rule_costs(rows)[:_MOST_ROWS]})
    facts = first_lines("Contradiction", [*map(printable, study.contradictions)])
    if study.interrupted:
        facts.append(("Interrupted", "not everything was run"))
    if study.settings:
        facts += [("Runs", tables.conditions(study)), *tables.equipment(study).items()]
    if study.files:
        facts.append(("Folder", printable(str(study.files[0].parent))))
    notes = [f"{mark} {note}" for note, mark in tables.footnotes(shown).items()]
    if doubted := [str(k) for k, row in enumerate(shown) if row.lp_gap and row.lp_note]:
        notes.append(f"LP gap to a plan that is not proved optimal: row {', '.join(doubted)}.")
    if len(rows) > len(shown):
        notes.append(f"The first {len(shown)} of {len(rows):,} rows; study.rows has them all.")
    if any(row.plan for row in rows):
        notes.append("study.plan(row) gives a row's plan.")
    return snippet(f"Study of {tables.tally(rows)}", facts, table, tables.TEXT_COLUMNS, notes)
