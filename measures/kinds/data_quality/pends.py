"""Claims that are still pended when the time to correct them has run out."""

from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import Any, ClassVar

from pydantic import Field

from measures.inputs import sql
from measures.kinds.base import WHOLE, Evidence, Kind, Question, Tally
from portal.accounts.models import Plan
from portal.periods import Period
from portal.submissions import store
from portal.web.templatetags.display import day


class OverduePends(Kind, name="overdue_pends"):
    allows_exclusions: ClassVar[bool] = True
    dated_by_receipt: ClassVar[bool] = True
    carries_forward: ClassVar[bool] = True

    # Without it, the rulebook's `correct_pend` deadline, which the plan's list of pends also uses.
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

    def gather(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        return store.deleted_pends(plan, min(period.end, as_of))

    def _days(self, question: Question) -> int:
        return self.days or max(question.data.rules.deadlines["correct_pend"].days, 1)

    def evidence(self, question: Question) -> list[Evidence]:
        columns = {
            "control_number": "Control number",
            "claim_id": "Claim",
            "causes": "Failed edits",
            "first_pended_on": "First pended",
            "due": "Correction due",
            "days_pended": "Days pended",
            "errors": "Errors accrued",
        }
        values = {
            "day": min(question.period.end, question.as_of),
            "days": self._days(question),
            "deleted": question.facts,
        }
        query = sql(Path(__file__).with_suffix(".sql"))
        return [
            Evidence(
                "pends", "Open pends", query, columns, "due, encounter", values, error_day="due"
            )
        ]

    def tally(self, numerator: int, denominator: int) -> Tally:
        return Tally(numerator, None, Fraction(numerator))

    def tallies(self, question: Question) -> dict[str, Tally]:
        tally, pends = super().tallies(question)[WHOLE], self.rows_behind(question)[0]
        errors = question.data.warehouse.value(
            f"SELECT coalesce(sum(errors), 0)::BIGINT FROM ({pends.query}\n)", **pends.values
        )
        tally.extra["errors"] = errors
        tally.note = f"Counted at the end of {day(pends.values['day'])}."
        if errors:
            tally.note += (
                f" A claim accrues an error for each {self._days(question)} days that it stays "
                f"pended, which makes {errors:,} so far."
            )
        return {WHOLE: tally}
