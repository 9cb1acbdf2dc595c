"""The sections that open a validation report."""

from measures.validation_reports import audits
from measures.validation_reports.content import Column, Section, text
from measures.validation_reports.models import EncounterAudit
from measures.validation_reports.sections.context import PlanReview
from portal.submissions import store
from portal.wording import counted, day

_AUDITS = (
    Column(key="completed_on", heading="Completed", kind="day"),
    text("auditor", "Auditor"),
    text("covers", "Dates of service"),
    Column(key="posted_at", heading="Results posted at", blank="Not recorded"),
)
_ALWAYS = (
    "This report is made from what the plan sent and from the state's own files. It is a starting "
    "point for an independent review, and not an audit.",
    "It does not assess the plan's information systems, or how the plan checks its providers' and "
    "subcontractors' data. Care for which no provider ever billed shows only in medical records.",
)


def findings(review: PlanReview) -> Section:
    """Call it after the sections that add to the review."""
    rows = ([each] for each in review.findings)
    empty = "The checks that could be run found nothing of concern."
    return Section.of(
        "findings", "Priority findings", [], [text("finding", "Finding")], rows, empty
    )


def audit_section(review: PlanReview) -> Section:
    (schedule,) = audits.schedules_of([review.plan], review.today)
    due = f"The next one is due by {day(schedule.due_on)}."
    if schedule.due_on is None:
        due = "When the next one is due is not known."
        review.unknowns.append(f"When the independent audit is due is not known. {schedule.basis}")
    elif schedule.due_on < review.today:
        due = f"The next one is overdue: it was due by {day(schedule.due_on)}."
        review.findings.append(f"The independent audit was due by {day(schedule.due_on)}.")
    recorded = EncounterAudit.unscoped.filter(plan=review.plan, withdrawn_at=None)
    rows = (
        [
            a.completed_on,
            a.auditor,
            f"{day(a.covers_from)} to {day(a.covers_to)}",
            a.posted_at or None,
        ]
        for a in recorded.order_by("-completed_on", "-pk")
    )
    about = (
        "The state must have the plan's encounter data independently audited at least every three "
        "years, and post the results (42 CFR 438.602(e) and (g))."
    )
    said = [about, f"{due} {schedule.basis}"]
    return Section.of("audit", "Independent audit", said, _AUDITS, rows)


def unknowns(review: PlanReview) -> Section:
    said = list(review.unknowns)
    waiting = store.submissions_of(review.plan).filter(needs_certification=True, certified_at=None)
    if files := waiting.count():
        said.append(
            f"The report leaves out {counted(files, 'file')} that the plan has not certified."
        )
    rows = ([each] for each in (*said, *_ALWAYS))
    return Section.of("unknowns", "What is not known", [], [text("limit", "Limit")], rows)
