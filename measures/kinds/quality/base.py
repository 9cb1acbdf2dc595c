"""What the yearly quality measures share: who counts, the cut-off, the audit and the target."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any, ClassVar

from measures.cohorts import enrollment
from measures.cohorts.records import Records
from measures.filings.days import DayOfYear
from measures.kinds.base import WHOLE, Kind, Question, Tally, require
from measures.kinds.quality import earlier_years, judging, panels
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
from portal.accounts.models import Member, Plan
from portal.periods import Period
from portal.registry import figures
from portal.rounding import half_up
from portal.rulebooks import loading
from portal.rulebooks.schema import Rulebook


class QualityKind(Kind):
    # Whether its first evidence lists members, so that those still lacking the care can be listed.
    has_care_gaps: ClassVar[bool] = False
    corrected_in: ClassVar[int] = 2

    # Whose care counts. None named means every member.
    populations: tuple[str, ...] = ()
    # The last day, in the next year, on which a record can arrive and count.
    received_by: DayOfYear | None = None
    uncounted_denials: str | None = None
    target: Target | None = None
    # Whether an external auditor gives the rate a validation finding.
    validated: bool = False

    @property
    def services_named(self) -> Iterable[str | None]:
        return ()

    @property
    def code_sets_named(self) -> Iterable[str | None]:
        return ()

    @property
    def looks_back(self) -> bool:
        """Whether its target is worked out from earlier years."""
        return isinstance(self.target, GapClosure | Reduction)

    @property
    def lists_care_gaps(self) -> bool:
        return self.has_care_gaps

    def check(self, rules: Rulebook) -> None:
        require(self.populations, rules.populations, "population")
        require(self.services_named, rules.services, "service")
        require([self.uncounted_denials, *self.code_sets_named], rules.code_sets, "code set")

    def settles_on(self, period: Period) -> date:
        return self.received_by.in_year(period.start.year + 1) if self.received_by else period.end

    def records(self, question: Question, years_back: int = 1) -> Records:
        cutoff = self.settles_on(question.period) if self.received_by else date.max
        return Records(question.data, question.period, cutoff, self.uncounted_denials, years_back)

    def gather(self, plan: Plan, key: str, period: Period, as_of: date) -> dict[str, Any]:
        facts = earlier_years.gather(plan, key, period) if self.looks_back else {}
        audited = self.validated or self.takes_reported_figure
        if audited and (figure := figures.reported(plan, key, period)):
            names = ("numerator", "denominator", "value", "designation")
            facts["reported"] = {name: getattr(figure, name) for name in names}
        return facts

    def programs(self, question: Question) -> tuple[str, ...]:
        """The populations that count for this plan."""
        return self.populations

    def applies(self, question: Question) -> bool:
        programs = self.programs(question)
        enrolled = enrollment.populations_enrolled(self.records(question))
        return not programs or not enrolled.isdisjoint(programs)

    def measured(self, question: Question) -> Tally:
        """The rate, before it is held against anything."""
        return super().tallies(question)[WHOLE]

    def tallies(self, question: Question) -> dict[str, Tally]:
        if self.applies(question):
            tally = self.measured(question)
        else:
            names = " or ".join(question.data.rules.populations[p] for p in self.programs(question))
            reason = f"This measure does not apply: the plan had no {names} members this year."
            tally = Tally(reason=reason, extra={"applies": False})
        judging.by_designation(tally, question.facts.get("reported", {}).get("designation", ""))
        if isinstance(self.target, Bands):
            judging.by_bands(tally, question, self.target)
        elif self.target:
            tally.extra |= judging.NO_POINTS_YET
            if tally.value is not None and not tally.reason:
                self._award_points(tally, question)
        return {WHOLE: tally}

    def _award_points(self, tally: Tally, question: Question) -> None:
        target, year = self.target, question.period.start.year
        earlier = EarlierYears(question.facts, self.scale, lambda y: self._computed(question, y))
        if isinstance(target, AllOrNothing):
            judging.by_standard(tally, question)
        elif isinstance(target, GapClosure) and year >= target.first_year:
            judging.by_gap(tally, year, target, earlier)
        elif isinstance(target, Reduction) and not self.records(question).months_with_claims():
            tally.reason = (
                "The plan has sent no encounters for this year, so nothing is earned yet."
            )
        elif isinstance(target, Reduction) and year >= target.first_year:
            judging.by_reduction(tally, year, target, earlier, self.counted[0])

    def _computed(self, question: Question, year: int) -> EarlierRate | None:
        """A year with no encounters at all was never loaded. Its rate is unknown, not zero."""
        then = replace(question, period=Period.parse(str(year)))
        months = self.records(then).months_with_claims()
        if not months or not self.applies(then) or (rate := self.measured(then).value) is None:
            return None
        warning = (
            f"The {year} rate is computed from encounters in only {months} of its 12 months."
            " If the rest were never loaded, the state should enter that year's rate."
        )
        return EarlierRate(half_up(rate, PLACES), "computed", warning if months < 12 else "")

    def panel(self, result: Result, member: Member) -> tuple[str, dict[str, Any]] | None:
        context = panels.context(result, member, self.suffix, with_gaps=self.lists_care_gaps)
        return "filings/result_panel.html", context | {"kind": self}


def check_periods(rules: Rulebook) -> None:
    from measures.kinds import kind_of  # that package imports this module

    for key, measure in rules.measures.items():
        with loading.located(f"measures.{key}"):
            if not isinstance(kind := kind_of(measure), QualityKind):
                continue
            if measure.period != "year":
                raise ValueError("This kind is yearly, so give it `period: year`")
            if kind.looks_back and (measure.decimals, measure.rounded) != (PLACES, True):
                raise ValueError(f"This target needs `decimals: {PLACES}` and `rounded: true`")
