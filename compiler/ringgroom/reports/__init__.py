"""Views of a plan: a page, two spreadsheets, and text for the terminal."""

from ringgroom.problem.plan import Plan
from ringgroom.reports.html_report import report_page
from ringgroom.reports.spreadsheets import lightpaths_csv, routes_csv
from ringgroom.reports.terminal import terminal_report
from ringgroom.verifier import verified

__all__ = ["report_files", "terminal_report"]


def report_files(plan: Plan) -> dict[str, bytes]:
    """The report's files by name. Where no plan was found, there is only the page."""
    # The page tells its reader that the plan was checked, so that is not left to the caller.
    files = {"report.html": report_page(verified(plan)).encode()}
    if plan.objective is not None:
        files |= {"lightpaths.csv": lightpaths_csv(plan), "routes.csv": routes_csv(plan)}
    return files
