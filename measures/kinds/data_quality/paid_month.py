"""The share of a month's paid claims that the state received in time."""

from datetime import date, timedelta
from fractions import Fraction
from typing import Any, ClassVar

from measures.kinds.base import LEFT_OUT, WHOLE, Evidence, Kind, Question, Tally
from portal.accounts.models import Plan
from portal.periods import Period
from portal.registry import figures
from portal.rulebooks.schema import Days

_FIRST_OF_AN_ID = (
    "QUALIFY encounter = min(encounter) OVER (PARTITION BY claim_id) OR claim_id IS NULL"
)
# A correction or a replacement is in its original's chain. A repeat is not, but has its id.
_FIRST_OF_A_CLAIM = """
    AND frequency <> '8'
    QUALIFY encounter = min(encounter) OVER (PARTITION BY chain)
        AND (duplicate_of IS NULL
             OR encounter = min(encounter) OVER (PARTITION BY claim_id, fingerprint))"""


class PaidMonth(Kind, name="share_sent_after_payment"):
    takes_reported_figure: ClassVar[bool] = True
    allows_exclusions: ClassVar[bool] = True

    days: Days
    # Whether a claim id that was sent more than once counts only as it was first sent.
    once_per_claim: bool = False
    # Whether a count that the plan reported, which is of claims, is met by claims and not by
    # sendings: a void, and a claim's later sendings, then add nothing.
    once_against_reported: bool = False

    @property
    def counted(self) -> tuple[str, str]:
        return "claims received in time", "paid claims"

    def settles_on(self, period: Period) -> date:
        return period.end + timedelta(days=self.days)

    def gather(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        """The plan's count of paid claims."""
        row = figures.reported(plan, key, period)
        given = (row.denominator, row.value, row.numerator) if row else ()
        return next((int(count) for count in given if count is not None), None)

    def evidence(self, question: Question) -> list[Evidence]:
        first_only = _FIRST_OF_AN_ID * self.once_per_claim
        if self.once_against_reported and question.facts is not None and not first_only:
            first_only = _FIRST_OF_A_CLAIM
        query = f"""
            SELECT '' AS stratum, encounter, claim_id, paid_date, received_on,
                   last_day(paid_date) + $days::INTEGER AS due, received_on <= due AS in_time,
                   in_time AS numerator, 1 AS denominator
            FROM received WHERE paid_date BETWEEN $start AND $end {first_only}"""
        columns = {
            "control_number": "Control number",
            "claim_id": "Claim",
            "paid_date": "Paid",
            "due": "Due",
            "received_on": "Received",
            "in_time": "In time",
        }
        values = {"start": question.period.start, "end": question.period.end, "days": self.days}
        return [
            Evidence(
                "claims", "Claims", query, columns, "in_time, encounter", values, "NOT in_time"
            )
        ]

    def tallies(self, question: Question) -> dict[str, Tally]:
        received, reported = super().tallies(question)[WHOLE], question.facts
        if reported is None:
            if received.denominator:
                received.note = (
                    "The plan has not reported how many claims it paid, so the denominator is the "
                    "encounters received with this paid month. Claims never sent are not seen."
                )
            return {WHOLE: received}
        excused = received.extra.get(LEFT_OUT, 0)
        tally = self.tally(received.numerator or 0, max(reported - excused, 0))
        tally.extra = received.extra
        tally.note = (
            f"The plan reported {reported:,} paid claims. The state has received "
            f"{(received.denominator or 0) + excused:,} with this paid month."
        )
        if (received.denominator or 0) + excused > reported:
            tally.note += " That is more than it reported, so the plan should check its count."
        if tally.value is not None and tally.value > self.scale:
            tally.value = Fraction(self.scale)
        return {WHOLE: tally}
