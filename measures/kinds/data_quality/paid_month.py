"""The share of a month's paid claims that the state received in time."""

from datetime import date, timedelta
from fractions import Fraction
from typing import Any, ClassVar

from measures.engine import claims, pace, partial_sums
from measures.engine.completeness import DatedBy
from measures.kinds.base import LEFT_OUT, WHOLE, Counts, Evidence, Kind, MeasureContext, Sums
from portal.accounts.models import Plan
from portal.periods import Period
from portal.reference_data import figures
from portal.rulebooks.schema import Days

_FIRST_OF_AN_ID = (
    "QUALIFY encounter = min(encounter) OVER (PARTITION BY claim_id) OR claim_id IS NULL"
)


class PaidMonth(Kind, name="share_sent_after_payment"):
    takes_reported_figure: ClassVar[bool] = True
    takes_weeks: ClassVar[bool] = False
    allows_exclusions: ClassVar[bool] = True
    checks_volume_by: ClassVar[DatedBy | None] = "receipt"
    can_be_padded: ClassVar[bool] = True
    corrected_in: ClassVar[int] = 3

    days: Days
    # Whether a claim id that was sent more than once counts only as it was first sent.
    once_per_claim: bool = False
    # Whether a count that the plan reported, which is of claims, is met only by initial claims.
    # With no reported count, only initial claims are ever measured.
    once_against_reported: bool = False

    @property
    def counted(self) -> tuple[str, str]:
        return "claims received in time", "paid claims"

    def settles_on(self, period: Period) -> date:
        return period.end + timedelta(days=self.days)

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        """The plan's count of paid claims."""
        row = figures.reported(plan, key, period)
        given = (row.denominator, row.value, row.numerator) if row else ()
        return next((int(count) for count in given if count is not None), None)

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        every_sending = question.facts is not None and not self.once_against_reported
        query = f"""
            SELECT '' AS stratum, encounter, claim_id, first_paid AS paid_on, received_on,
                   last_day(first_paid) + $days::INTEGER AS due, received_on <= due AS in_time,
                   in_time AS numerator, 1 AS denominator
            FROM {claims.sendings(question.data)}
            WHERE first_paid BETWEEN $start AND $end AND {"true" if every_sending else "is_initial"}
              -- That implies this, which can be tested while the files are read.
              AND (paid_date BETWEEN $start AND $end OR paid_date IS NULL)
            {_FIRST_OF_AN_ID if self.once_per_claim else ""}"""
        columns = {
            "control_number": "Control number",
            "claim_id": "Claim",
            "paid_on": "Paid",
            "due": "Due",
            "received_on": "Received",
            "in_time": "In time",
        }
        values: dict[str, Any] = {
            "start": question.period.start,
            "end": question.period.end,
            "days": self.days,
        }
        return [
            Evidence(
                "claims",
                "Claims",
                query,
                columns,
                "in_time, encounter",
                values,
                "NOT in_time",
                is_empty=question.data.has_none("paid_date", values["start"], values["end"]),
                basis=None if self.once_per_claim else "by_encounter",
                since=None if self.once_per_claim else question.period.start,
            )
        ]

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        received, reported = super().tallies(question)[WHOLE], question.facts
        if reported is None:
            if received.denominator:
                received.note = (
                    "The plan has not reported how many claims it paid, so the denominator is the "
                    "encounters received with this paid month. Claims never sent are not seen."
                )
            return {WHOLE: received}
        excused = received.extra.get(LEFT_OUT, 0)
        arrived = (received.denominator or 0) + excused
        # A count of zero beside claims that were paid is no count at all.
        tally = self.tally(received.numerator or 0, max((reported or arrived) - excused, 0))
        tally.extra = received.extra
        if tally.value is not None:
            tally.value = min(tally.value, Fraction(self.scale))
        tally.note = (
            f"The plan reported {reported:,} paid claims. The state has received {arrived:,} with "
            "this paid month."
        )
        if arrived > reported:
            tally.note += (
                " That is more than it reported, so the plan should check its count."
                if reported
                else " Those received are the denominator."
            )
            tally.warnings.append(
                f"The plan reported {reported:,} paid claims, but has sent {arrived:,} with this "
                "paid month."
            )
        return {WHOLE: tally}

    def volume_warnings(self, question: MeasureContext, stratum: str) -> list[str]:
        found = super().volume_warnings(question, stratum)
        (row,) = partial_sums.sums(
            question.data,
            f"""SELECT count(*) FILTER (first_paid IS NULL) AS undated, count(*) AS sent
                FROM {claims.sendings(question.data)}
                WHERE is_initial AND received_on BETWEEN $start AND $end
                  AND status IS DISTINCT FROM 'capitated'""",
            {"start": question.period.start, "end": self.settles_on(question.period)},
            by=[],
            basis="by_encounter",
            since=question.period.start,
        )
        if question.facts is None and row["undated"]:
            found.append(
                f"Of the {row['sent']:,} claims received from the start of the period to its "
                f"deadline, {row['undated']:,} gave no paid date and could not be measured."
            )
        return found

    def padding(self, question: MeasureContext, stratum: str) -> Sums:
        """Against a reported count, padding takes the place of claims that were never sent."""
        found = super().padding(question, stratum)
        return found if question.facts is None else Sums(found.numerator)

    def progress(self, question: MeasureContext) -> pace.Progress | None:
        if question.facts is None:
            return None
        return pace.by_days(question.period.start, self.settles_on(question.period), question.as_of)
