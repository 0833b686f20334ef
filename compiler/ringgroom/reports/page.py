"""The report as one self-contained page."""

from ringgroom.plan import Plan
from ringgroom.rendering import render
from ringgroom.reports.terminal import terminal_report


def report_page(plan: Plan) -> str:
    return render("report/page.html.j2", text=terminal_report(plan, full=True))
