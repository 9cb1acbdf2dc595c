"""The claims received in a month, against the number that the plan was to send."""

import re
from datetime import date
from typing import Any, ClassVar

from pydantic import NonNegativeInt

from measures.kinds.base import CLAIM_TYPES, WHOLE, Evidence, Kind, Question, Tally, sums_of
from measures.kinds.data_quality import targets
from measures.kinds.data_quality.targets import MEDICAL
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks.schema import Rulebook

_STRATA = {WHOLE: "", MEDICAL: "Institutional and professional", **CLAIM_TYPES}


class AgainstTarget(Kind):
    dated_by_receipt: ClassVar[bool] = True
    # Words, one of which is in the name of the term or the reported figure.
    marks: ClassVar[tuple[str, ...]]
    among: ClassVar[str]

    def strata(self, rules: Rulebook) -> dict[str, str]:
        return _STRATA

    def gather(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        before_start = plan.start_date is not None and period.end < plan.start_date
        return {"targets": self.targets_of(plan, period), "before_start": before_start}

    def targets_of(self, plan: Plan, period: Period) -> dict[str, int]:
        return targets.of_plan(plan, period, self.marks)

    def measured(self, given: dict[str, int]) -> list[str]:
        """The strata that get a result, whether or not each has a target."""
        raise NotImplementedError

    def lacking(self, stratum: str) -> str:
        raise NotImplementedError

    def evidence(self, question: Question) -> list[Evidence]:
        query = f"""
            SELECT stratum, 1 AS numerator, 0 AS denominator, encounter, claim_id, received_on,
                   upper(claim_type[1]) || claim_type[2:] AS type
            FROM received JOIN (SELECT unnest($strata::VARCHAR[]) AS stratum)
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
        return [Evidence("claims", "Claims", query, columns, "encounter", values)]

    def tallies(self, question: Question) -> dict[str, Tally]:
        sums, given = sums_of(question.data, self.evidence(question)), question.facts["targets"]
        not_due = question.too_early
        if question.facts["before_start"]:
            not_due = f"The plan began after {question.period.label}."
        return {
            stratum: self.tally(sums[stratum].numerator, given[stratum])
            if stratum in given and not not_due
            else Tally(sums[stratum].numerator, None, reason=not_due or self.lacking(stratum))
            for stratum in self.measured(given)
        }


class Minimum(AgainstTarget, name="share_of_minimum"):
    marks: ClassVar[tuple[str, ...]] = ("minimum", "min")
    among: ClassVar[str] = "true"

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
    among: ClassVar[str] = "frequency = '1'"

    @property
    def counted(self) -> tuple[str, str]:
        return "original claims received", "claims expected"

    def measured(self, given: dict[str, int]) -> list[str]:
        return [stratum for stratum in _STRATA if stratum in given] or [WHOLE]

    def lacking(self, stratum: str) -> str:
        return (
            "The state has not entered the plan's expected volume as a contract term, and the "
            "plan has not reported how many claims it adjudicated."
        )


def _letters(name: str) -> str:
    return re.sub(r"\W|_", "", name.casefold())
