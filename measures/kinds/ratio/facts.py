"""What a ratio takes from the database when a run begins. The run keeps it."""

from datetime import date
from fractions import Fraction
from typing import Any

from pydantic import BaseModel

from measures.filings.reported_values import reported_value, stored_name
from measures.kinds.ratio.rule import Rule, name_of
from portal.accounts.models import Plan
from portal.periods import Period
from portal.reference_data import figures, snapshots
from portal.reference_data.terms import PREMIUM, Blocked, term_named
from portal.rulebooks.models import HolidayEdit
from portal.submissions.models import PendDeletion, Submission

_OF_A_FILE = ("format", "status", "claims", "accepted", "pended", "rejected", "refused")


class Facts(BaseModel):
    # By a call such as "term:admin_revenue": its exact value, or why there is none.
    figures: dict[str, str] = {}
    missing: dict[str, str] = {}
    holiday_edits: dict[date, bool] = {}
    # The day on which the plan asked to delete each pend whose deletion the state approved.
    deleted: dict[int, date] = {}
    files: list[dict[str, Any]] = []
    plan_start_date: date | None = None
    line_of_business: str = ""
    # The enrollment snapshots of the state's other plans.
    other_enrollment: list[int] = []

    @classmethod
    def of(cls, recorded: Any) -> "Facts":
        """Read a run's facts. A short form's may be its own, as earlier runs' always were."""
        if isinstance(recorded, list):  # share_of_files_accepted listed its files
            return cls(files=[{"submission": file["id"], **file} for file in recorded])
        return cls.model_validate(recorded if isinstance(recorded, dict) else {})


def load(rule: Rule, plan: Plan, period: Period, as_of: date) -> dict[str, Any] | None:
    """Return only what the rule reads, so that nothing else makes a run differ from the last."""
    facts = Facts()
    for function, look_up in (("term", _term), ("reported", reported_value)):
        for name in rule.given_to(function):
            try:
                facts.figures[f"{function}:{name}"] = str(look_up(plan, name, period))
            except Blocked as blocked:
                facts.missing[f"{function}:{name}"] = str(blocked)
    if rule.names("business_days_between") or rule.rows.name == "errors":
        edits = HolidayEdit.unscoped.filter(state=plan.state_id).order_by("day")
        facts.holiday_edits = dict(edits.values_list("day", "day_off"))
    if rule.names("plan_start_date"):
        facts.plan_start_date = plan.start_date
    if rule.names("line_of_business"):
        facts.line_of_business = plan.line_of_business.upper()
    if rule.names("member_enrolled_anywhere"):
        facts.other_enrollment = enrollment_of_others(plan)
    if rule.rows.name == "errors":
        facts.deleted = deletions_asked_for(plan, as_of)
    if rule.rows.name == "files":
        within = (period.start, period.end) if name_of(rule.dated_by) == "received_on" else None
        facts.files = _files(plan, as_of, within)
    return facts.model_dump(mode="json", exclude_defaults=True) or None


def _term(plan: Plan, name: str, period: Period) -> Fraction:
    terms, term = figures.terms_of(plan), term_named(stored_name(name))
    return terms.premium(period) if term == PREMIUM else Fraction(terms.need(term, period))


def enrollment_of_others(plan: Plan) -> list[int]:
    """Return the ids of the member lists in force for the state's other plans."""
    others = plan.state.plans.exclude(pk=plan.pk).order_by("pk")
    lists = (snapshots.latest("enrollment", plan.state, other) for other in others)
    return [each.pk for each in lists if each]


def deletions_asked_for(plan: Plan, as_of: date) -> dict[int, date]:
    """Return each pend whose deletion the state has approved, with the day that the plan asked."""
    approved = PendDeletion.unscoped.filter(
        plan=plan, status=PendDeletion.Status.APPROVED, decided_on__lte=as_of
    )
    return {
        each.encounter: min(
            each.requested_at.astimezone(plan.state.zone).date(), each.decided_on or as_of
        )
        for each in approved.order_by("encounter")
    }


def _files(plan: Plan, as_of: date, within: tuple[date, date] | None) -> list[dict[str, Any]]:
    """A file that Planwatch itself set aside, or that the plan withdrew, is not among them."""
    sent = Submission.unscoped.filter(
        plan=plan,
        status__in=[Submission.Status.PROCESSED, Submission.Status.REFUSED],
        received_on__range=within or (date.min, date.max),
        received_on__lte=as_of,
    ).filter(dry_run=False, test=False, sent_as_test=False, judges_again=False)
    return [
        {
            "submission": file.pk,
            "received_on": file.received_on,
            "received_time": f"{file.received_at.astimezone(plan.state.zone):%H:%M}",
            "is_certified": bool(file.certified_at) or not file.needs_certification,
            **{name: getattr(file, "kind" if name == "format" else name) for name in _OF_A_FILE},
        }
        for file in sent.order_by("pk")
    ]
