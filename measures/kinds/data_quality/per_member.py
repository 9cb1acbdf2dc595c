"""Accepted encounters for each member month: as a rate, against last year, and against the state."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, ClassVar, Literal

from measures.engine import categories, claims, pace
from measures.engine.completeness import DatedBy
from measures.engine.inputs import SQL, PlanData, sql
from measures.engine.partial_sums import Basis
from measures.kinds.base import (
    CLAIM_TYPES,
    WHOLE,
    Counts,
    Evidence,
    Kind,
    MeasureContext,
    Sums,
    sums_of,
)
from measures.kinds.data_quality import statewide
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rounding import half_up
from portal.rulebooks.schema import Rulebook
from portal.submissions import store
from portal.wording import day

_CLAIM = {"control_number": "Control number", "claim_id": "Claim"}
_SERVED = {"member_id": "Member", "start_date": "Date of service"}


class PerMember(Kind):
    takes_weeks: ClassVar[bool] = False
    checks_volume_by: ClassVar[DatedBy | None] = "service"
    corrected_in: ClassVar[int] = 3
    # Whether the sum of its `encounters` can be built on. See `Evidence.basis`.
    basis: ClassVar[Basis] = None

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

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        return self.own_rows(question)

    def own_rows(self, question: MeasureContext) -> list[Evidence]:
        data, period = question.data, question.period
        return self.rows_of(data, period, question.begun_through, self.encounters(data, period))

    def rows_of(
        self,
        data: PlanData,
        period: Period,
        end: date | None = None,
        encounters: tuple[str, dict[str, str]] | None = None,
    ) -> list[Evidence]:
        """Return the encounters and the member months from the period's start to `end`."""
        dates = {"start": period.start, "end": end or period.end}
        months = f"""
            SELECT unnest($strata::VARCHAR[]) AS stratum, 0 AS numerator, members AS denominator,
                   month, strftime(month, '%B %Y') AS month_name, members
            FROM {statewide.enrolled(data, period)} WHERE month BETWEEN $start AND $end"""
        query, columns = encounters or self.encounters(data, period)
        return [
            Evidence(
                "encounters",
                "Encounters",
                f"SELECT *, 1 AS numerator, 0 AS denominator FROM ({query})",
                _CLAIM | columns,
                "encounter",
                dates,
                is_empty=data.has_none(
                    "received_on" if self.dated_by_receipt else "start_date", **dates
                ),
                basis=self.basis,
                since=period.start if self.basis else None,
                received_in=period if self.dated_by_receipt else None,
            ),
            Evidence(
                "member-months",
                "Member months",
                months,
                {"month_name": "Month", "members": "Members"},
                "month",
                dates | {"strata": list(self.strata(data.rules))},
                basis="no_claims",
            ),
        ]

    def encounters(self, data: PlanData, period: Period) -> tuple[str, dict[str, str]]:
        return statewide.served(data, period, self.by), _SERVED

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        if question.period.start < self.starts:
            return {}
        if reason := question.too_early:
            return {s: Counts(None, None, reason=reason) for s in self.strata(question.data.rules)}
        sums = sums_of(question.data, self.own_rows(question))
        found = {}
        for stratum in self.strata(question.data.rules):
            found[stratum] = tally = self.tally(sums[stratum].numerator, sums[stratum].denominator)
            if tally.denominator:
                self.compare(tally, sums[stratum], stratum, question)
        return found

    def compare(self, tally: Counts, own: Sums, stratum: str, question: MeasureContext) -> None:
        """Turn the plain rate into the measure's own."""


class AcceptedRate(PerMember, name="accepted_per_1000"):
    """Counted by the day of receipt."""

    scale: ClassVar[int] = 1000
    dated_by_receipt: ClassVar[bool] = True
    accumulates: ClassVar[bool] = True
    checks_volume_by: ClassVar[DatedBy | None] = "receipt"
    basis: ClassVar[Basis] = "by_encounter"

    by: Literal["claim_type"] | None = None

    @property
    def suffix(self) -> str:
        return ""

    def encounters(self, data: PlanData, period: Period) -> tuple[str, dict[str, str]]:
        query = f"""SELECT {self.by or "''"} AS stratum, encounter, claim_id, received_on
                    FROM {claims.sendings(data)}
                    WHERE is_initial AND outcome = 'accepted' AND received_on BETWEEN $start AND $end"""
        return query, {"received_on": "Received"}

    def progress(self, question: MeasureContext) -> pace.Progress:
        return pace.by_days(question.period.start, question.begun_through, question.as_of)


class YearlyChange(PerMember, name="pmpm_change"):
    """The year before is counted as it stood at the same point: the same months, the same run-out."""

    def affected_months(self, month: Period, today: date) -> Iterable[Period]:
        return [month, month.shifted(12)]

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        """Count the earlier period's files, so that a run is redone when another comes in reach."""
        files = store.counted(plan, _same_point(period, as_of)).only("months")
        return len(statewide.bearing_on(_year_before(period), files))

    def earlier_rows(self, question: MeasureContext) -> list[Evidence]:
        data, earlier = question.data, _year_before(question.period)
        stood = f"(\n{sql(SQL / 'live_on.sql')})"
        query = statewide.served(data, earlier, self.by, live=stood)
        if self.is_settled(question):
            # History that was loaded long afterward would otherwise leave nothing to compare with.
            query = f"""WITH by_then AS ({query})
                        FROM by_then UNION ALL
                        FROM ({statewide.served(data, earlier, self.by)})
                        ANTI JOIN by_then USING (stratum)"""
        end = Period.containing(question.begun_through, "month").shifted(-12).end
        cutoff = {"cutoff": _same_point(question.period, question.as_of)}
        rows = self.rows_of(data, earlier, end, (query, _SERVED))
        return [replace(each, values=each.values | cutoff) for each in rows]

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        return super().evidence(question) + [
            replace(
                each,
                key=f"earlier-{each.key}",
                title=f"{each.title} in {_year_before(question.period).label}",
                query=f"SELECT * REPLACE (0 AS numerator, 0 AS denominator) FROM ({each.query})",
            )
            for each in self.earlier_rows(question)
        ]

    def compare(self, tally: Counts, own: Sums, stratum: str, question: MeasureContext) -> None:
        earlier, settled = _year_before(question.period), self.is_settled(question)
        before = sums_of(question.data, self.earlier_rows(question))[stratum]
        cutoff = day(_same_point(question.period, question.as_of))
        if not (before.numerator and before.denominator):
            tally.value = None
            tally.reason = (
                f"There are no such encounters in {earlier.label} to compare with."
                if settled
                else f"No such encounter for {earlier.label} had arrived by the same point, "
                f"{cutoff}, so there is nothing to compare with yet."
            )
            enforced = question.measure.is_enforced_on(question.period.start)
            if settled and enforced and own.numerator and before.denominator:
                tally.warnings.append(
                    f"The plan had members in {earlier.label}, but no such encounters from then "
                    "are on file, so the change is unknown."
                )
            return
        tally.value = (_pmpm(own) / _pmpm(before) - 1) * 100
        tally.extra = {"pmpm": _shown(own), "previous_pmpm": _shown(before)}
        tally.note = (
            f"{_shown(own)} encounters per member per month, against {_shown(before)} in "
            f"{earlier.label} ({before.numerator:,} in {before.denominator:,} member months). "
            f"The earlier period is counted as it stood at the same point, on {cutoff}"
            + (", or as it stands now if nothing had arrived by then." if settled else ".")
        )


class AgainstState(PerMember, name="pmpm_against_state"):
    compares_plans: ClassVar[bool] = True

    # Lines of business that are compared as one, each under the name of the whole.
    same_line: dict[str, tuple[str, ...]] = {}

    def _line(self, plan: Plan) -> str:
        own = plan.line_of_business.strip().upper()
        wholes = (n for n, parts in self.same_line.items() if own in map(str.upper, parts))
        return next(wholes, own).upper()

    def peers_among(self, others: Iterable[Plan], plan: Plan) -> list[Plan]:
        return [other for other in others if self._line(other) == self._line(plan)]

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        if period.start < self.starts:
            return None
        peers = self.peers_among(plan.state.plans.exclude(pk=plan.pk), plan)
        totals = statewide.totals(peers, period, as_of)
        encounters = totals[self.by] if self.by else {WHOLE: totals["claim_type"].total()}
        return {"member_months": totals["member_months"].total(), "encounters": dict(encounters)}

    def compare(self, tally: Counts, own: Sums, stratum: str, question: MeasureContext) -> None:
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
    return period.year_earlier()


def _same_point(period: Period, as_of: date) -> date:
    """Return the day on which the period a year before was as far along as this one is now."""
    if as_of >= period.end:
        return _year_before(period).end + (as_of - period.end)
    month = Period.containing(as_of, "month").shifted(-12)
    return min(month.start + timedelta(days=as_of.day - 1), month.end)


def _pmpm(sums: Sums) -> Fraction:
    return Fraction(sums.numerator, sums.denominator)


def _shown(sums: Sums) -> str:
    return f"{half_up(_pmpm(sums), 4):f}"
