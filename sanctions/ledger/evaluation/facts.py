"""Answers a money rule's questions from a plan's records, and notes what it was told."""

from collections.abc import Callable, Collection, Container
from dataclasses import replace
from datetime import date
from fractions import Fraction

from measures.engine import scoring
from measures.filings.reported_values import reported_value
from measures.models import Run
from portal.periods import Period
from portal.reference_data import figures
from portal.rulebooks import deadlines
from portal.rulebooks.schema import Rulebook
from sanctions.corrective_actions import cap_conditions
from sanctions.ledger.evaluation import from_worksheets
from sanctions.ledger.evaluation.records import Records
from sanctions.ledger.models import Sanction
from sanctions.ledger.rules.base import Duty, Late
from sanctions.ledger.rules.calculation import Calculation
from sanctions.ledger.rules.scores import Score


class PlanFacts:
    """With `assessed`, it answers as for that sanction: what came after it does not count.

    `spares` picks the period's misses that are not to be charged.
    """

    def __init__(
        self,
        records: Records,
        rules: Rulebook,
        key: str,
        period: Period,
        applied_on: date,
        assessed: Sanction | None = None,
        *,
        draft: bool = False,
        spares: Callable[[Score], bool] | None = None,
    ) -> None:
        self.records, self.rules, self.key, self.period = records, rules, key, period
        self.plan, self.as_of, self.applied_on = records.plan, records.as_of, applied_on
        self.assessed, self.draft, self.spares = assessed, draft, spares
        self.line_of_business = self.plan.line_of_business
        self.terms = figures.terms_of(self.plan, records.entered)
        self.running = self.lacks_terms = False
        # Why the amount cannot be booked yet.
        self.unfinished: list[str] = []
        self.warnings: list[str] = []
        self.runs: dict[Period, Run] = {}
        self.consulted: dict[tuple[str, Period], list[Score]] = {}
        self.plan_code, self.plan_name = self.plan.code, self.plan.name
        self.state_steps: list[str] = []
        # The other plans that a statewide total has read.
        self.others: dict[int, PlanFacts] = {}
        self.worksheet_id: int | None = None

    @property
    def first_day(self) -> date:
        return max(self.records.first_day, self.plan.start_date or date.min)

    @property
    def days_off(self) -> Container[date]:
        return deadlines.days_off(self.plan.state)

    def scores(self, measure: str, period: Period) -> list[Score]:
        if (measure, period) not in self.consulted:
            self.consulted[measure, period] = self._look_up(measure, period)
        return self.consulted[measure, period]

    def _look_up(self, measure: str, period: Period) -> list[Score]:
        if self.plan.start_date and period.end < self.plan.start_date:
            return []
        on, own = scoring.card_of(period), self.period.holds(period)
        card = self.records.card(on) if period.start <= self.as_of else None
        scores = card.scores(measure, period) if card else []
        if own:
            self.running |= period.end >= self.as_of or any(s.open_until for s in scores)
        # Another period matters only if something in it was held against a standard.
        if card and (own or any(score.status in ("met", "not_met") for score in scores)):
            self.await_final(period)
        elif own:
            self.unfinished.append(f"{on.label} has not been measured.")
        if own and card:
            self.warnings += _warnings(self.rules.measures[measure].title, period, scores)
        if own and (spares := self.spares):
            return [
                replace(score, status="not_applicable") if score.missed and spares(score) else score
                for score in scores
            ]
        return scores

    def only_an_estimate(self, why: str) -> None:
        self.lacks_terms = True
        self.unfinished.append(why)

    def await_final(self, period: Period) -> None:
        if card := self.records.card(on := scoring.card_of(period)):
            self.runs[on] = card.run
            if not card.run.final_version:
                self.unfinished.append(f"The results for {on.label} are not final.")

    def await_end(self, period: Period) -> None:
        if period.end >= self.as_of:
            self.running = True
            self.unfinished.append(f"{period.label} has not ended.")

    def reported(self, name: str, period: Period) -> Fraction:
        return reported_value(self.plan, name, period)

    def late_items(
        self, period: Period, duties: Collection[Duty], measures: Collection[str], stratum: str
    ) -> list[Late]:
        return self.records.late_items(period, duties, measures, stratum)

    def other_plans(self, period: Period) -> list["PlanFacts"]:
        found = []
        for records in self.records.other_plans:
            if (records.plan.start_date or date.min) <= period.end:
                facts = PlanFacts(
                    records, self.rules, self.key, self.period, self.applied_on, draft=self.draft
                )
                found.append(self.others.setdefault(records.plan.pk, facts))
        return found

    def take_in_other_plans(self) -> None:
        """Note what holds the other plans' figures up. Only the state is told whose they are."""
        for other in self.others.values():
            self.running |= other.running
            if other.unfinished:
                self.unfinished.append("The statewide total needs every plan's final results.")
            if other.warnings:
                self.warnings.append("The statewide total includes results that have warnings.")
            notes = dict.fromkeys([*other.unfinished, *other.warnings])
            self.state_steps += [f"{other.plan_name}: {note}" for note in notes]

    def shield(self, score: Score) -> str:
        if self.assessed and self.assessed.assessment and self.period.holds(score.period):
            calculation = self.assessed.assessment.calculation
            charged, shielded = score.miss in calculation.missed, score.miss in calculation.shielded
            # It can be both only in different parts of a long period, and then the CAPs decide.
            if charged != shielded:
                return "a CAP that was in force when this was assessed" if shielded else ""
        cap = cap_conditions.shielding_cap(
            self.plan, score.measure, stratum=score.stratum or None, period=score.period
        )
        return f"{cap}, which the plan has kept to" if cap else ""

    def earlier_penalties(self, since: date) -> int:
        levied = Sanction.unscoped.filter(
            plan=self.plan, rule=self.key, status__in=Sanction.IN_FORCE, assessed_on__gte=since
        ).exclude(period=str(self.period))
        if self.assessed:
            levied = levied.filter(assessed_at__lt=self.assessed.assessed_at)
        return sum(sanction.amount < 0 for sanction in levied.prefetch_related("entries"))

    def count_at_close(self, score: Score) -> int:
        card = self.records.card(scoring.card_of(score.period))
        assert card
        return card.count_at_close(score)

    def average_enrollment(self, period: Period) -> Fraction:
        card = self.records.card(period)
        return card.average_enrollment(period) if card else Fraction(0)

    def worksheet(self, decides: str, year: Period) -> Calculation:
        found = from_worksheets.find(self.plan, decides, year, self.rules if self.draft else None)
        self.running, self.worksheet_id = found.running, found.worksheet.pk
        if not found.reviewed:
            self.unfinished.append(f"The review of the {found.worksheet} is not complete.")
        return found.calculation(self.terms)


def _warnings(title: str, period: Period, scores: list[Score]) -> list[str]:
    """Return the results' own warnings, or one that says why the measure costs nothing."""
    found = []
    for text in dict.fromkeys(text for score in scores for text in score.warnings):
        warned = [score for score in scores if text in score.warnings]
        names = [title] if len(warned) == len(scores) else [score.name for score in warned]
        found += [f"{name}, {period.label}: {text}" for name in names]
    expected = [score for score in scores if score.outputs.applies]
    unscored = all(s.status == "not_applicable" and not s.open_until for s in expected)
    if not found and unscored and (expected or not scores):
        reasons = dict.fromkeys(score.reason for score in expected)
        opening = f"{title}, {period.label}: No result was scored, so no miss can be charged."
        found.append(" ".join(filter(None, [opening, *reasons])))
    return found
