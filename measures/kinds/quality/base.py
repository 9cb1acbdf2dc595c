"""What the yearly quality measures share: who counts, the cut-off, the audit and the target."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any, ClassVar

from measures import kinds
from measures.engine import completeness
from measures.engine.cohorts import enrollment
from measures.engine.cohorts.records import Records
from measures.filings.days import DayOfYear
from measures.kinds.base import WHOLE, Counts, Kind, MeasureContext, require
from measures.kinds.quality import earlier_years, judging
from measures.kinds.quality.earlier_years import EarlierRate, EarlierYears
from measures.kinds.quality.targets import (
    PLACES,
    AllOrNothing,
    Bands,
    GapClosure,
    Reduction,
    Target,
)
from measures.models import Result
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.reference_data import figures
from portal.rounding import half_up
from portal.rulebooks import loading
from portal.rulebooks.schema import Rulebook


class QualityKind(Kind):
    # Whether its first evidence lists members, so that those still lacking the care can be listed.
    has_care_gaps: ClassVar[bool] = False
    # Whether a rate that the plan reports goes to the auditor to be designated.
    awaits_auditor: ClassVar[bool] = True
    corrected_in: ClassVar[int] = 3
    # The type of claim whose volume is checked, besides that of all claims.
    claim_type_checked: ClassVar[str] = ""

    # Whose care counts. None named means every member.
    populations: tuple[str, ...] = ()
    # The last day, in the next year, on which a record can arrive and count.
    received_by: DayOfYear | None = None
    # Whether that day holds for the state's member lists too.
    cuts_off_enrollment: bool = False
    uncounted_denials: str | None = None
    # The procedure codes and denial reasons of a missed or canceled appointment.
    not_care: str | None = None
    target: Target | None = None
    # Whether an external auditor gives the rate a validation finding.
    validated: bool = False

    @property
    def code_sets_named(self) -> Iterable[str | None]:
        return ()

    @property
    def looks_back(self) -> bool:
        """Whether its target is worked out from earlier years."""
        return isinstance(self.target, GapClosure | Reduction)

    @property
    def yearly_part(self) -> str:
        """What keeps it from being measured for a shorter period, or nothing."""
        return "This kind"

    @property
    def lists_care_gaps(self) -> bool:
        return self.has_care_gaps

    def check(self, rules: Rulebook) -> None:
        if self.cuts_off_enrollment and not self.received_by:
            raise ValueError("`cuts_off_enrollment` needs the day in `received_by`")
        require(self.populations, rules.populations, "population")
        require(self.services_named, rules.services, "service")
        code_sets = [self.uncounted_denials, self.not_care, *self.code_sets_named]
        require(code_sets, rules.code_sets, "code set")

    def settles_on(self, period: Period) -> date:
        following = period.shifted(1).start
        return self.received_by.first_from(following) if self.received_by else period.end

    def enrollment_due(self, period: Period) -> date | None:
        return self.settles_on(period) if self.cuts_off_enrollment else None

    def records(self, question: MeasureContext, years_back: int = 1) -> Records:
        cutoff = self.settles_on(question.period) if self.received_by else date.max
        denials, not_care = self.uncounted_denials, self.not_care
        return Records(question.data, question.period, cutoff, denials, years_back, not_care)

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> dict[str, Any]:
        facts = earlier_years.load_facts(plan, key, period) if self.looks_back else {}
        audited = self.validated or self.takes_reported_figure
        if audited and (figure := figures.reported(plan, key, period)):
            names = ("numerator", "denominator", "value", "designation")
            facts["reported"] = {name: getattr(figure, name) for name in names}
        return facts

    def programs(self, question: MeasureContext) -> tuple[str, ...]:
        """The populations that count for this plan."""
        return self.populations

    def applies(self, question: MeasureContext) -> bool:
        programs = self.programs(question)
        enrolled = enrollment.populations_enrolled(self.records(question))
        return not programs or not enrolled.isdisjoint(programs)

    def measured(self, question: MeasureContext) -> Counts:
        """The rate, before it is held against anything."""
        return super().tallies(question)[WHOLE]

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        if applies := self.applies(question):
            tally = self.measured(question)
        else:
            names = " or ".join(question.data.rules.populations[p] for p in self.programs(question))
            reason = f"This measure does not apply: the plan had no {names} members this year."
            tally = Counts(reason=reason, extra={"applies": False})
        judging.by_designation(tally, question.facts.get("reported", {}).get("designation", ""))
        if isinstance(self.target, Bands):
            judging.by_bands(tally, question, self.target)
        elif self.target:
            tally.extra |= judging.NO_POINTS_YET
            if applies:
                self._award_points(tally, question)
        if not self.takes_reported_figure:
            judging.add_note(tally, *self._gaps_in_enrollment(question))
            if applies and self._gains_by_sending_less and self.is_settled(question):
                tally.warnings[:0] = self.data_warnings(question)
        return {WHOLE: tally}

    def data_warnings(self, context: MeasureContext) -> list[str]:
        """Return a sentence for each sign that the year's encounters are not all there."""
        records, year = self.records(context), context.period
        if found := completeness.warnings(
            context.data, year, claim_type=self.claim_type_checked, received_by=records.received_by
        ):
            return found
        # Marking a month's claims as duplicates hides it as well as never sending them does.
        sent = replace(records, denials=None, not_care=None).months_with_claims()
        if records.months_with_claims() < sent:
            return [f"{year.label} has a month in which every claim is denied or shows no care."]
        return []

    @property
    def _gains_by_sending_less(self) -> bool:
        """A share of members served can only fall, which moves no plan into a better band."""
        if isinstance(self.target, Bands):
            return not (self.has_care_gaps and self.target.better == "higher")
        return self.target is not None

    def _gaps_in_enrollment(self, context: MeasureContext) -> Iterator[str]:
        lacking = enrollment.members_lacking(self.records(context))
        if self.populations and (count := lacking["population"]):
            yield (
                f"Members with no population in the state's enrollment file: {count:,}."
                " Their time without one is left out."
            )
        if {"ages", "months"} & self.model_fields_set and (count := lacking["birth_date"]):
            yield (
                f"Members with no birth date in the state's enrollment file: {count:,}."
                " They cannot be placed by age."
            )

    def _award_points(self, tally: Counts, context: MeasureContext) -> None:
        target, year = self.target, context.period.year
        if isinstance(target, GapClosure | Reduction) and year < target.first_year:
            if not self._has_encounters(context):
                judging.without_encounters(tally, settled=False, scored=False)
            return
        earlier = EarlierYears(context.facts, self.scale, lambda y: self._computed(context, y))
        has_encounters, settled = self._has_encounters(context), self.is_settled(context)
        if tally.value is not None and not tally.reason:
            if isinstance(target, AllOrNothing):
                judging.by_standard(tally, context)
            elif isinstance(target, GapClosure):
                judging.by_gap(tally, year, target, earlier)
            elif isinstance(target, Reduction) and has_encounters:
                judging.by_reduction(tally, year, target, earlier, self.counted[0])
                if settled:
                    judging.warn_of_halving(tally, year, earlier)
        if not has_encounters:
            judging.without_encounters(tally, settled=settled, scored=self._is_scored(context))

    def _has_encounters(self, context: MeasureContext) -> bool:
        """A rate that the plan reports does not rest on them."""
        return self.takes_reported_figure or bool(self.records(context).months_with_claims())

    def _is_scored(self, context: MeasureContext) -> bool:
        """Whether a plan that had members would have had a target to meet."""
        measure, start = context.measure, context.period.start
        has_target = self.looks_back or measure.standard_on(start) is not None
        has_members = bool(enrollment.populations_enrolled(self.records(context)))
        return has_target and has_members and measure.is_enforced_on(start)

    def _computed(self, context: MeasureContext, year: int) -> EarlierRate | None:
        """A year with no encounters by its cut-off has an unknown rate, not a rate of zero."""
        then = replace(context, period=context.period.shifted(year - context.period.year))
        if self.takes_reported_figure or not (months := self.records(then).months_with_claims()):
            return None
        if not self.applies(then) or (tally := self.measured(then)).value is None:
            return None
        doubts = self.data_warnings(then)
        if months < 12 and not doubts:
            doubts = [f"It covers only {months} of that year's 12 months."]
        # A few stray claims, such as those sent with the next year's, show nothing of the year.
        if doubts and not tally.numerator:
            return None
        return EarlierRate(half_up(tally.value, PLACES), "computed", doubts=tuple(doubts))

    def panel(self, result: Result, member: Membership) -> tuple[str, dict[str, Any]] | None:
        return "filings/quality_panel.html", {"result": result, "kind": self, "membership": member}


def check_periods(rules: Rulebook) -> None:
    for key, measure in rules.measures.items():
        with loading.located(f"measures.{key}"):
            if not isinstance(kind := kinds.kind_of(measure), QualityKind):
                continue
            if measure.period != "year" and (what := kind.yearly_part):
                raise ValueError(f"{what} is yearly, so give it `period: year`")
            if kind.looks_back and (measure.decimals, measure.rounded) != (PLACES, True):
                raise ValueError(f"This target needs `decimals: {PLACES}` and `rounded: true`")
