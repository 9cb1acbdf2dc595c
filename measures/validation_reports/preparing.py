"""Work out a report's sections, in the background."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction

from measures.engine.inputs import Inputs, open_plan_data
from measures.validation_reports.content import Content, Section
from measures.validation_reports.models import ValidationReport
from measures.validation_reports.sections import (
    encounters,
    fields,
    mcpar,
    monitoring,
    studies,
    summary,
    timeliness,
)
from measures.validation_reports.sections.context import PlanReview
from portal.accounts.models import Plan
from portal.activity import audit
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion
from portal.rulebooks.schema import Rulebook
from portal.wording import counted

Kind, Status = ValidationReport.Kind, ValidationReport.Status


def prepare(report_id: int) -> None:
    report = ValidationReport.unscoped.get(pk=report_id)
    if report.status != Status.PREPARING:
        return
    version, today = RulebookVersion.in_force(report.state), report.state.today()
    rules, period = version.rules, report.span
    plans = [report.plan] if report.plan else list(report.state.plans.order_by("name", "pk"))
    inputs = {plan: Inputs.of(plan, today) for plan in plans}
    reviews = _reviews(inputs, period, rules, today)
    if report.kind == Kind.VALIDATION:
        sections = [section for review in reviews for section in _validation(review)]
    else:
        measured = [timeliness.measure(review) for review in reviews]
        of_kind = mcpar.sections if report.kind == Kind.MCPAR else timeliness.sections
        sections = of_kind(measured, rules)
    files = counted(sum(len(each.submissions) for each in inputs.values()), "file")
    basis = f"{files} on record, under rulebook version {version.number}."
    if period.end >= today:
        basis += " The period has not ended."
    _finish(report, Status.READY, Content(as_of=today, basis=basis, sections=sections))


def _reviews(
    inputs: dict[Plan, Inputs], period: Period, rules: Rulebook, today: date
) -> Iterator[PlanReview]:
    """Open each plan's data in turn."""
    for plan, own in inputs.items():
        with open_plan_data(own, rules) as data:
            yield PlanReview(plan, period, today, data)


def _validation(review: PlanReview) -> list[Section]:
    audit_section = summary.audit_section(review)
    details = [
        *encounters.sections(review),
        *studies.sections(review),
        *fields.sections(review),
        *timeliness.sections_of_one(review),
        *monitoring.sections(review),
    ]
    return [summary.findings(review), summary.unknowns(review), audit_section, *details]


def give_up(report_id: int) -> None:
    _finish(ValidationReport.unscoped.get(pk=report_id), Status.FAILED, None)


@transaction.atomic
def _finish(report: ValidationReport, status: str, content: Content | None) -> None:
    stored = {"stored": content.model_dump(mode="json")} if content else {}
    waiting = ValidationReport.unscoped.filter(pk=report.pk, status=Status.PREPARING)
    if waiting.update(status=status, **stored):
        verb = "prepared" if content else "failed"
        audit.record(f"validation_report.{verb}", by=None, about=report)
