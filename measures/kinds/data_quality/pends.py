"""Claims that were still pended when the time to correct them had run out."""

from datetime import date, timedelta
from fractions import Fraction
from pathlib import Path
from typing import Any, ClassVar

from pydantic import BaseModel, Field

from measures.engine import completeness
from measures.engine.completeness import DatedBy
from measures.engine.inputs import sql
from measures.kinds.base import WHOLE, Counts, Evidence, MeasureContext
from measures.kinds.data_quality.weekly import Weekly
from measures.kinds.ratio.facts import deletions_asked_for
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks.deadlines import DaysOff
from portal.rulebooks.models import HolidayEdit
from portal.rulebooks.schema import Deadline
from portal.wording import day

# Programs read the CSV by these headings, so a released one is never reworded.
_COLUMNS = {
    "control_number": "Control number",
    "claim_id": "Claim",
    "causes": "Failed edits",
    "first_pended_on": "First pended",
    "due": "Correction due",
    "days_pended": "Days pended",
    "errors": "Errors accrued",
    "resolved_on": "Resolved",
}


class PendFacts(BaseModel):
    # The day on which the plan asked to delete each pend whose deletion the state approved.
    deleted: dict[int, date] = {}
    holiday_edits: dict[date, bool] = {}

    @classmethod
    def of(cls, facts: Any) -> "PendFacts":
        """Read a run's facts. Before edition 3 they were a list of the deleted pends."""
        if isinstance(facts, list):
            return cls(deleted=dict.fromkeys(facts, date.min))
        return cls.model_validate(facts)


class OverduePends(Weekly, name="overdue_pends"):
    allows_exclusions: ClassVar[bool] = True
    dated_by_receipt: ClassVar[bool] = True
    carries_forward: ClassVar[bool] = True
    checks_volume_by: ClassVar[DatedBy | None] = "receipt"
    corrected_in: ClassVar[int] = 3

    # Calendar days. Without it, the `correct_pend` deadline, which the plan's list of pends uses.
    days: int | None = Field(None, ge=1, le=3660)

    @property
    def suffix(self) -> str:
        return ""

    @property
    def rate_name(self) -> str:
        return "Number of claims"

    @property
    def counted(self) -> tuple[str, str]:
        return "overdue pends", "pends"

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        asked = deletions_asked_for(plan, as_of)
        edits = HolidayEdit.unscoped.filter(state=plan.state_id).order_by("day")
        return PendFacts(
            deleted={pend: on for pend, on in asked.items() if on <= period.end},
            holiday_edits=dict(edits.values_list("day", "day_off")),
        ).model_dump(mode="json")

    def _deadline(self, question: MeasureContext) -> Deadline:
        deadline = question.data.rules.deadlines["correct_pend"]
        own = {"days": self.days, "counting": "calendar"}
        return deadline.model_copy(update=own if self.days else {"days": max(deadline.days, 1)})

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        if question.too_early:
            return []
        data, deadline, facts = (
            question.data,
            self._deadline(question),
            PendFacts.of(question.facts),
        )
        holidays = DaysOff(data.rules.calendar.public_holidays(), facts.holiday_edits)
        last = min(question.period.end, question.as_of)
        horizon, days_off = deadline.after(last, holidays), []
        if deadline.counting == "business":
            first = min((file.received_on for file in data.store.files.values()), default=last)
            every_day = (first + timedelta(days=n) for n in range((horizon - first).days + 1))
            days_off = [each for each in every_day if each in holidays]
        values = {
            "start": question.period.start,
            "day": last,
            "horizon": horizon,
            "days": deadline.days,
            "business": deadline.counting == "business",
            "days_off": days_off,
            "deleted": list(facts.deleted),
            "asked_on": list(facts.deleted.values()),
        }
        query = f"FROM {data.table(sql(Path(__file__).with_suffix('.sql')), **values)}"
        return [Evidence("pends", "Pends", query, _COLUMNS, "due, encounter", error_day="due")]

    def volume_warnings(self, question: MeasureContext, stratum: str) -> list[str]:
        """The pends that fall due in a period are mostly of claims sent in the one before."""
        earlier = completeness.warnings(question.data, question.period.shifted(-1), "receipt")
        return list(dict.fromkeys([*super().volume_warnings(question, stratum), *earlier]))

    def tally(self, numerator: int, denominator: int) -> Counts:
        return Counts(numerator, None, Fraction(numerator))

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        if reason := question.too_early:
            return {WHOLE: Counts(None, None, reason=reason)}
        tally, pends = super().tallies(question)[WHOLE], self.rows_behind(question)[0]
        sums = question.data.warehouse.row(
            f"""SELECT coalesce(sum(errors), 0)::BIGINT AS errors, count(resolved_on) AS resolved
                FROM ({pends.query}\n)"""
        )
        tally.extra["errors"] = sums["errors"]
        overdue = "due < week_end AND coalesce(resolved_on, week_end) >= week_start"
        if weeks := self.weeks(question, overdue):
            tally.extra["weeks"] = weeks[WHOLE]
        tally.note = f"Counted through {day(min(question.period.end, question.as_of))}."
        if sums["resolved"]:
            tally.note += f" It includes {sums['resolved']:,} resolved after the deadline."
        if sums["errors"]:
            tally.note += (
                f" A claim accrues an error for each {self._deadline(question)} that it stays "
                f"pended, which makes {sums['errors']:,} so far."
            )
        return {WHOLE: tally}
