"""Report: the answer, with everything needed to check it, in three formats."""

from hybrid_core.dashboard.workspace import current_study, current_views

views = current_views()
views.title("Report")
views.report(current_study())
