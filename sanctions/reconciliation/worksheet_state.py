"""Where a worksheet stands: its versions, its clock, the state's decisions and the money."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from portal.accounts.models import Membership
from portal.attachments.models import Attachment
from portal.rulebooks.deadlines import days_off
from portal.wording import day
from sanctions.reconciliation.calculation import withhold
from sanctions.reconciliation.calculation.assessment import Assessment, Variance
from sanctions.reconciliation.calculation.premium import Basis, basis_of
from sanctions.reconciliation.calculation.tables import Answers
from sanctions.reconciliation.models import Remark, Version, Worksheet, days_late
from sanctions.reconciliation.rules import FILING_DEADLINE, Clock

Kind = Remark.Kind
_MOST_LATE_DAYS_LISTED = 10
_STATUSES = {
    "accept": ("Accepted", "good"),
    "reject": ("Rejected", "bad"),
    "ask": ("Question for the plan", "warn"),
    "reply": ("The plan replied", "info"),
    "changed": ("Changed since the state's review", "info"),
    "undecided": ("Not decided", "plain"),
}


@dataclass(frozen=True)
class Reviewed:
    """A variance of one version, with all that has been said about it."""

    variance: Variance
    documents: list[Attachment]
    remarks: list[Remark]
    fingerprint: str

    @property
    def status(self) -> str:
        if not self.remarks:
            return "undecided"
        last = self.remarks[-1]
        return last.kind if last.fingerprint == self.fingerprint else "changed"

    @property
    def decided(self) -> bool:
        return self.status in (Kind.ACCEPT, Kind.REJECT)

    @property
    def label(self) -> str:
        return _STATUSES[self.status][0]

    @property
    def tone(self) -> str:
        return _STATUSES[self.status][1]


@dataclass(frozen=True)
class LateDay:
    day: date
    days_late: int
    percent_lost: Decimal
    lost: Decimal | None


def stopping(clock: Clock, submissions: Sequence[Version]) -> Version | None:
    counting = [each for each in submissions if each.complete or clock.stops_at == "first"]
    return counting[-1 if clock.stops_at == "last_complete" else 0] if counting else None


class WorksheetState:
    """With no member it sees what the state sees, which is only what was submitted."""

    def __init__(self, worksheet: Worksheet, member: Membership | None = None) -> None:
        self.worksheet, self.rules = worksheet, worksheet.cycle.rules
        self.today = worksheet.plan.state.today()
        seen = (
            Version.visible_to(member).filter(worksheet=worksheet)
            if member
            else worksheet.submissions
        )
        self.versions = list(seen.select_related("by__person", "submitted_by__person"))
        self.submissions = [version for version in self.versions if version.submitted_at]
        self.latest = self.versions[-1] if self.versions else None
        self.submitted = self.submissions[-1] if self.submissions else None
        self.stopped_by = stopping(self.rules.clock, self.submissions)

    @property
    def number(self) -> int:
        return self.latest.number if self.latest else 0

    @property
    def has_draft(self) -> bool:
        return self.latest != self.submitted

    @property
    def stopped_on(self) -> date | None:
        return self.stopped_by.submitted_on if self.stopped_by else None

    @property
    def days_late(self) -> int | None:
        return days_late(self.stopped_on, self.worksheet.due)

    def assess(self, answers: Answers) -> Assessment:
        return Assessment(self.worksheet.comparison, self.rules, answers)

    @cached_property
    def assessment(self) -> Assessment:
        return self.assess(self.latest.answers if self.latest else Answers())

    @cached_property
    def documents(self) -> dict[int, Attachment]:
        return {document.pk: document for document in self.worksheet.documents.all()}

    @cached_property
    def remarks(self) -> list[Remark]:
        return list(self.worksheet.remarks.select_related("by__person"))

    def reviewed(self, assessment: Assessment) -> dict[str, Reviewed]:
        return {
            key: Reviewed(
                variance,
                [self.documents[pk] for pk in variance.response.documents],
                [remark for remark in self.remarks if remark.variance == key],
                assessment.answers.fingerprint(variance.released),
            )
            for key, variance in assessment.variances.items()
        }

    @cached_property
    def review(self) -> dict[str, Reviewed]:
        """Of the last submission, whatever the plan has drafted since."""
        return self.reviewed(self.assess(self.submitted.answers)) if self.submitted else {}

    @property
    def questions(self) -> list[Reviewed]:
        return [each for each in self.review.values() if each.status == Kind.ASK]

    @property
    def undecided(self) -> list[Reviewed]:
        return [each for each in self.review.values() if not each.decided]

    @cached_property
    def last_day_to_file(self) -> date:
        """A cycle can be opened after its own dates, and the plan still gets time to file."""
        worksheet, cycle = self.worksheet, self.worksheet.cycle
        days = [cycle.cost_reports_due, cycle.release_on]
        least = cycle.governing.rules.deadlines.get(FILING_DEADLINE)
        if least and worksheet.opened_on:
            days.append(least.after(worksheet.opened_on, days_off(worksheet.plan.state)))
        return max(days)

    @property
    def not_ready_to_complete(self) -> str:
        """Why the review cannot be completed yet, or nothing."""
        worksheet = self.worksheet
        if worksheet.status == Worksheet.Status.COST_REPORT:
            if self.today > (last_day := self.last_day_to_file):
                return ""
            return f"The plan still has time to file its cost report, until {day(last_day)}."
        if worksheet.status not in Worksheet.LIVE or worksheet.due is None:
            return f"This worksheet is not in review: {worksheet.get_status_display().lower()}."
        if self.undecided:
            titles = "; ".join(each.variance.title for each in self.undecided)
            return f"Accept or reject every variance first. Still to decide: {titles}."
        if not any(each.complete for each in self.submissions) and self.today <= worksheet.due:
            return "The plan still has time to submit a worksheet that answers every variance."
        return ""

    @cached_property
    def basis(self) -> Basis:
        cycle = self.worksheet.cycle
        return basis_of(self.worksheet.plan, cycle.year, self.rules, cycle.rule.decides or "")

    @property
    def decides_withhold(self) -> bool:
        return self.worksheet.cycle.rule.decides == "withhold"

    def _withhold(self, done: withhold.Performance) -> withhold.Withhold | None:
        if not (self.decides_withhold and self.rules.withhold) or self.basis.missing:
            return None
        assert self.basis.premium is not None
        return withhold.withhold(self.rules.withhold, self.basis.line, self.basis.premium, done)

    @cached_property
    def best_case(self) -> withhold.Performance:
        """If the latest version is in by today, and the state accepts what it has not rejected."""
        submissions = self.submissions
        if self.has_draft or not submissions:
            today = Version(submitted_on=self.today, complete=self.assessment.complete)
            submissions = [*submissions, today]
        stops = stopping(self.rules.clock, submissions)
        accepted = sum(
            each.status == Kind.ACCEPT or not (each.variance.lacks or each.status == Kind.REJECT)
            for each in self.reviewed(self.assessment).values()
        )
        late = days_late(stops.submitted_on if stops else None, self.worksheet.due)
        variances, empty = len(self.assessment.variances), self.worksheet.nothing_reported
        return withhold.Performance(variances, accepted, late, nothing_reported=empty)

    @cached_property
    def at_stake(self) -> withhold.Withhold | None:
        return self._withhold(self.best_case) if self.worksheet.table_a else None

    @cached_property
    def lateness(self) -> list[LateDay]:
        """What the timeliness part loses if the clock stops on the due date, or on a day after."""
        rule, due = self.rules.withhold, self.worksheet.due
        if not (self.decides_withhold and rule and due):
            return []
        last = rule.days_to_lose_timeliness
        days = []
        for late in (*range(min(last, _MOST_LATE_DAYS_LISTED)), last):
            amounts = self._withhold(withhold.Performance(0, 0, late))
            lost = amounts.forfeited if amounts else None
            days.append(LateDay(due + timedelta(days=late), late, Decimal(100 * late) / last, lost))
        return days
