"""For tests/test_every_route.py: arguments that lead each route to something of plan A's."""

from datetime import date

from measures.validation_reports import actions
from measures.validation_reports.content import Content
from measures.validation_reports.models import ValidationReport


def examples(world):
    reviewer, day = world.member("reviewer"), date(2016, 1, 1)
    report = ValidationReport.unscoped.create(
        state=world.state,
        plan=world.plan,
        kind="validation",
        period="2016Q3",
        status="ready",
        by=reviewer,
        stored=Content(as_of=day, basis="No files.", sections=[]).model_dump(mode="json"),
    )
    audit = actions.record_audit(
        plan=world.plan,
        auditor="Firm",
        completed_on=day,
        covers_from=day,
        covers_to=day,
        by=reviewer,
    )
    of_report = """data-quality-report api-validation_reports-detail api-validation_reports-pdf
        api-validation_reports-xlsx"""
    of_audit = """data-quality-report-audit-posted data-quality-report-audit-withdraw
        api-encounter_audits-detail api-encounter_audits-posted api-encounter_audits-withdraw"""
    return {
        **{name: {"pk": report.pk} for name in of_report.split()},
        **{name: {"pk": audit.pk} for name in of_audit.split()},
        "data-quality-report-download": {"pk": report.pk, "form": "xlsx"},
    }
