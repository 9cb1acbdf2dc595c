"""The claims received in a month, against the number that the plan was to send."""

import re
from datetime import date
from fractions import Fraction
from typing import Any, ClassVar

from pydantic import NonNegativeInt

from measures.engine import claims, pace
from measures.engine.completeness import DatedBy
from measures.kinds.base import CLAIM_TYPES, WHOLE, Counts, Evidence, Kind, MeasureContext, sums_of
from measures.kinds.data_quality import targets
from measures.kinds.data_quality.targets import MEDICAL
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks.schema import Rulebook

_STRATA = {WHOLE: "", MEDICAL: "Institutional and professional", **CLAIM_TYPES}


class AgainstTarget(Kind):
    takes_weeks: ClassVar[bool] = False
    dated_by_receipt: ClassVar[bool] = True
    accumulates: ClassVar[bool] = True
    checks_volume_by: ClassVar[DatedBy | None] = "receipt"
    can_be_padded: ClassVar[bool] = True
    corrected_in: ClassVar[int] = 3
    # Words, one of which is in the name of the term or the reported figure.
    marks: ClassVar[tuple[str, ...]]
    among: ClassVar[str]

    def strata(self, rules: Rulebook) -> dict[str, str]:
        return _STRATA

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        before_start = plan.start_date is not None and period.end < plan.start_date
        return {"targets": self.targets_of(plan, period), "before_start": before_start}

    def targets_of(self, plan: Plan, period: Period) -> dict[str, int]:
        return targets.of_plan(plan, period, self.marks)

    def measured(self, given: dict[str, int]) -> list[str]:
        """The strata that get a result, whether or not each has a target."""
        raise NotImplementedError

    def lacking(self, stratum: str) -> str:
        raise NotImplementedError

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        query = f"""
            SELECT stratum, 1 AS numerator, 0 AS denominator, encounter, claim_id, received_on,
                   upper(claim_type[1]) || claim_type[2:] AS type
            FROM {claims.sendings(question.data)}
            JOIN (SELECT unnest($strata::VARCHAR[]) AS stratum)
              ON stratum = '' OR contains(stratum, claim_type)
            WHERE received_on BETWEEN $start AND $end AND {self.among}"""
        columns = {
            "control_number": "Control number",
            "claim_id": "Claim",
            "type": "Type",
            "received_on": "Received",
        }
        period, strata = question.period, self.measured(question.facts["targets"])
        values = {"start": period.start, "end": period.end, "strata": strata}
        none = question.data.has_none("received_on", period.start, period.end)
        return [
            Evidence(
                "claims",
                "Claims",
                query,
                columns,
                "encounter",
                values,
                "false",
                is_empty=none,
                basis="by_encounter",
                since=period.start,
                received_in=period,
            )
        ]

    def progress(self, question: MeasureContext) -> pace.Progress:
        return pace.by_days(question.period.start, question.period.end, question.as_of)

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        sums, given = sums_of(question.data, self.evidence(question)), question.facts["targets"]
        not_due = question.too_early
        if question.facts["before_start"]:
            not_due = f"The plan began after {question.period.label}."
        return {
            stratum: self.tally(sums[stratum].numerator, given[stratum])
            if stratum in given and not not_due
            else Counts(sums[stratum].numerator, None, reason=not_due or self.lacking(stratum))
            for stratum in self.measured(given)
        }


class Minimum(AgainstTarget, name="share_of_minimum"):
    marks: ClassVar[tuple[str, ...]] = ("minimum", "min")
    among: ClassVar[str] = "NOT is_unchanged"

    # Minimums that the contract prints, by the start of the plan's name and then by stratum.
    printed: dict[str, dict[str, NonNegativeInt]] = {}

    @property
    def counted(self) -> tuple[str, str]:
        return "claims received", "claims required"

    def check(self, rules: Rulebook) -> None:
        for stratum in {name for counts in self.printed.values() for name in counts} - set(_STRATA):
            raise ValueError(f'"{stratum}" is not one of: {", ".join(filter(None, _STRATA))}')

    def targets_of(self, plan: Plan, period: Period) -> dict[str, int]:
        names = _letters(plan.name), _letters(plan.code)
        printed = (
            counts
            for name, counts in self.printed.items()
            if any(own.startswith(_letters(name)) for own in names)
        )
        return next(printed, {}) | super().targets_of(plan, period)

    def measured(self, given: dict[str, int]) -> list[str]:
        apart = given.keys() & {"institutional", "professional"}
        usual = {"pharmacy", "dental"} | (set() if apart else {MEDICAL})
        return [stratum for stratum in _STRATA if stratum in usual or stratum in given]

    def lacking(self, stratum: str) -> str:
        return "The state has not entered this plan's monthly minimum as a contract term."


class Expected(AgainstTarget, name="share_of_expected"):
    takes_reported_figure: ClassVar[bool] = True
    marks: ClassVar[tuple[str, ...]] = ("expected", "submission", "adjudicated")
    among: ClassVar[str] = "is_initial"

    # Whether a month with members and no claim at all misses, even with no count to hold it against.
    every_month: bool = False

    @property
    def counted(self) -> tuple[str, str]:
        return "initial claims received", "claims expected"

    def measured(self, given: dict[str, int]) -> list[str]:
        return [stratum for stratum in _STRATA if stratum in given] or [WHOLE]

    def lacking(self, stratum: str) -> str:
        return (
            "The state has not entered the plan's expected volume as a contract term, and the "
            "plan has not reported how many claims it adjudicated."
        )

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        set_by_state = targets.in_terms(plan, period, self.marks)
        facts = super().load_facts(plan, key, period, as_of)
        return facts | {"self_reported": sorted(facts["targets"].keys() - set_by_state.keys())}

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        found = super().tallies(question)
        if question.too_early or question.facts["before_start"]:
            return found
        for stratum in question.facts.get("self_reported", ()):
            reported, paid = question.facts["targets"][stratum], self._paid(question, stratum)
            if reported < paid or (not reported and found[stratum].numerator):
                found[stratum].warnings.append(
                    f"The plan reported adjudicating {reported:,} claims in "
                    f"{question.period.label}, which is fewer than its own encounters show."
                )
        unjudged = all(tally.value is None for tally in found.values())
        if self.every_month and unjudged and self._sent_nothing(question):
            note = (
                f"The plan had members in {question.period.label}, and no claim has been received "
                "from it in that time. That is none of its volume, whatever the volume was."
            )
            found[next(iter(found))] = Counts(0, None, Fraction(0), note=note)
        return found

    def _paid(self, question: MeasureContext, stratum: str) -> int:
        """Count the encounters that say they were adjudicated in the period."""
        (row,) = question.data.rows(
            f"""SELECT count(*) AS paid FROM {claims.sendings(question.data)}
                WHERE is_initial AND ever_accepted AND first_paid BETWEEN $start AND $end
                  AND ($stratum = '' OR contains($stratum, claim_type))""",
            start=question.period.start,
            end=question.period.end,
            stratum=stratum,
        )
        return row["paid"]

    def _sent_nothing(self, question: MeasureContext) -> bool:
        (row,) = question.data.rows(
            """SELECT EXISTS (FROM enrollment WHERE start_date <= $end AND end_date >= $start)
                      AND NOT EXISTS (FROM received WHERE received_on BETWEEN $start AND $end)
                      AS nothing_sent""",
            start=question.period.start,
            end=question.period.end,
        )
        return row["nothing_sent"]


def _letters(name: str) -> str:
    return re.sub(r"\W|_", "", name.casefold())
