"""Accepted encounters for each member month: as a rate, against last year, and against the state."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from fractions import Fraction
from typing import Any, ClassVar, Literal

from measures import categories
from measures.inputs import PlanData
from measures.kinds.base import CLAIM_TYPES, WHOLE, Evidence, Kind, Question, Sums, Tally, sums_of
from measures.kinds.data_quality import statewide
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rounding import half_up
from portal.rulebooks.schema import Rulebook

_CLAIM = {"control_number": "Control number", "claim_id": "Claim"}


class PerMember(Kind):
    by: statewide.By = None
    # Periods that begin before this day have no result.
    starts: date = date.min

    @property
    def counted(self) -> tuple[str, str]:
        return "accepted encounters", "member months"

    def check(self, rules: Rulebook) -> None:
        self.strata(rules)

    def strata(self, rules: Rulebook) -> dict[str, str]:
        if self.by == "category":
            return categories.titles(rules)
        return CLAIM_TYPES if self.by else {WHOLE: ""}

    def evidence(self, question: Question) -> list[Evidence]:
        return self.rows_of(question.data, question.period)

    def rows_of(self, data: PlanData, period: Period) -> list[Evidence]:
        dates = {"start": period.start, "end": period.end}
        months = f"""
            SELECT unnest($strata::VARCHAR[]) AS stratum, 0 AS numerator, members AS denominator,
                   month, strftime(month, '%B %Y') AS month_name, members
            FROM {statewide.enrolled(data, period)} WHERE month BETWEEN $start AND $end"""
        query, columns = self.encounters(data, period)
        return [
            Evidence(
                "encounters",
                "Encounters",
                f"SELECT *, 1 AS numerator, 0 AS denominator FROM ({query})",
                _CLAIM | columns,
                "encounter",
                dates,
            ),
            Evidence(
                "member-months",
                "Member months",
                months,
                {"month_name": "Month", "members": "Members"},
                "month",
                dates | {"strata": list(self.strata(data.rules))},
            ),
        ]

    def encounters(self, data: PlanData, period: Period) -> tuple[str, dict[str, str]]:
        columns = {"member_id": "Member", "start_date": "Date of service"}
        return statewide.served(data, period, self.by), columns

    def tallies(self, question: Question) -> dict[str, Tally]:
        if question.period.start < self.starts:
            return {}
        if reason := question.too_early:
            return {s: Tally(None, None, reason=reason) for s in self.strata(question.data.rules)}
        sums = sums_of(question.data, self.rows_of(question.data, question.period))
        found = {}
        for stratum in self.strata(question.data.rules):
            found[stratum] = tally = self.tally(sums[stratum].numerator, sums[stratum].denominator)
            if tally.denominator:
                self.compare(tally, sums[stratum], stratum, question)
        return found

    def compare(self, tally: Tally, own: Sums, stratum: str, question: Question) -> None:
        """Turn the plain rate into the measure's own."""


class AcceptedRate(PerMember, name="accepted_per_1000"):
    """Counted by the day of receipt."""

    scale: ClassVar[int] = 1000
    dated_by_receipt: ClassVar[bool] = True

    by: Literal["claim_type"] | None = None

    @property
    def suffix(self) -> str:
        return ""

    def encounters(self, data: PlanData, period: Period) -> tuple[str, dict[str, str]]:
        query = f"""SELECT {self.by or "''"} AS stratum, encounter, claim_id, received_on FROM received
                    WHERE outcome = 'accepted' AND received_on BETWEEN $start AND $end"""
        return query, {"received_on": "Received"}


class YearlyChange(PerMember, name="pmpm_change"):
    def reaches(self, month: Period, today: date) -> Iterable[Period]:
        return [month, month.shifted(12)]

    def evidence(self, question: Question) -> list[Evidence]:
        earlier = _year_before(question.period)
        return super().evidence(question) + [
            replace(
                each,
                key=f"earlier-{each.key}",
                title=f"{each.title} in {earlier.label}",
                query=f"SELECT * REPLACE (0 AS numerator, 0 AS denominator) FROM ({each.query})",
            )
            for each in self.rows_of(question.data, earlier)
        ]

    def compare(self, tally: Tally, own: Sums, stratum: str, question: Question) -> None:
        earlier = _year_before(question.period)
        before = sums_of(question.data, self.rows_of(question.data, earlier))[stratum]
        if not (before.numerator and before.denominator):
            tally.value = None
            tally.reason = f"There are no such encounters in {earlier.label} to compare with."
            return
        tally.value = (_pmpm(own) / _pmpm(before) - 1) * 100
        tally.extra = {"pmpm": _shown(own), "previous_pmpm": _shown(before)}
        tally.note = (
            f"{_shown(own)} encounters per member per month, against {_shown(before)} in "
            f"{earlier.label} ({before.numerator:,} in {before.denominator:,} member months)."
        )


class AgainstState(PerMember, name="pmpm_against_state"):
    compares_plans: ClassVar[bool] = True

    # Lines of business that are compared as one, each under the name of the whole.
    same_line: dict[str, tuple[str, ...]] = {}

    def _line(self, plan: Plan) -> str:
        own = plan.line_of_business.strip().upper()
        wholes = (n for n, parts in self.same_line.items() if own in map(str.upper, parts))
        return next(wholes, own).upper()

    def gather(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        if period.start < self.starts:
            return None
        others = plan.state.plans.exclude(pk=plan.pk)
        peers = [other for other in others if self._line(other) == self._line(plan)]
        totals = statewide.totals(peers, period, as_of)
        encounters = totals[self.by] if self.by else {WHOLE: totals["claim_type"].total()}
        return {"member_months": totals["member_months"].total(), "encounters": dict(encounters)}

    def compare(self, tally: Tally, own: Sums, stratum: str, question: Question) -> None:
        others = question.facts
        state = Sums(
            own.numerator + others["encounters"].get(stratum, 0),
            own.denominator + others["member_months"],
        )
        if not state.numerator:
            tally.value, tally.reason = (
                None,
                "No plan in this line of business has such encounters.",
            )
            return
        tally.value = _pmpm(own) / _pmpm(state) * 100
        tally.extra = {"pmpm": _shown(own), "statewide_pmpm": _shown(state)}
        tally.note = (
            f"{_shown(own)} encounters per member per month, against {_shown(state)} for all "
            "plans in this line of business together."
        )


def _year_before(period: Period) -> Period:
    return Period(period.start.replace(year=period.start.year - 1), period.cadence)


def _pmpm(sums: Sums) -> Fraction:
    return Fraction(sums.numerator, sums.denominator)


def _shown(sums: Sums) -> str:
    return f"{half_up(_pmpm(sums), 4):f}"
