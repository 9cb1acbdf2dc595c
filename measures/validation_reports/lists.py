"""The columns and filters of the lists of reports and of audits."""

from measures.validation_reports.models import ValidationReport
from portal.web.lists import Choice, Column, Listing, OfPlan


class ReportList(Listing):
    title = "Reports"
    sort = "-requested"
    columns = [
        Column("Report", "kind"),
        Column("Plan", "plan__name", state_only=True),
        Column("Period", lambda report: report.span.label, sort="period__in_order"),
        Column("Requested", "requested_at"),
        Column("Status", "status"),
    ]
    of_kind = Choice("kind", label="Report", choices=ValidationReport.Kind.choices)
    of_plan = OfPlan(label="About")


class AuditList(Listing):
    title = "Audits recorded"
    sort = "-completed"
    columns = [
        Column("Completed", "completed_on"),
        Column("Plan", "plan__name", state_only=True),
        Column("Auditor", "auditor"),
        Column("Dates of service", "covers_from"),
        Column("Last date of service", "covers_to", export_only=True),
        Column("Results", "posted_at", sort=False),
    ]
    of_plan = OfPlan(label="Audit of")
