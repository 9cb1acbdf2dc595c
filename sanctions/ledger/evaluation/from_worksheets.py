"""What a reconciliation worksheet comes to: once reviewed, or as it stands while it is open."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks.schema import Rulebook
from portal.wording import counted, dollars, percent
from sanctions.ledger.rules.calculation import Blocked, Calculation, Remedy, Source
from sanctions.ledger.rules.scores import long_date
from sanctions.ledger.rules.terms import TermBook
from sanctions.reconciliation import outcomes
from sanctions.reconciliation.calculation import accuracy, withhold
from sanctions.reconciliation.calculation.premium import basis_of
from sanctions.reconciliation.models import Outcome, Worksheet
from sanctions.reconciliation.rules import (
    AccuracyRule,
    Reconciliation,
    WithholdRule,
    reconciliation_of,
)
from sanctions.reconciliation.worksheet_state import WorksheetState


class NoWorksheet(Blocked):
    """The rule has nothing to work on yet, which is nobody's omission."""


def find(plan: Plan, decides: str, year: Period, draft: Rulebook | None) -> "Found":
    worksheets = Worksheet.unscoped.filter(plan=plan, cycle__year=year.start.year)
    for worksheet in worksheets.select_related("cycle__rulebook", "plan__state"):
        if worksheet.cycle.rule.decides == decides and (worksheet.table_a or worksheet.outcome):
            if draft:
                worksheet.cycle.rules = reconciliation_of(draft)
            return Found(worksheet, year, decides)
    raise NoWorksheet(f"No reconciliation worksheet that decides it was released for {year.label}.")


def require_line(line: str, rules: Reconciliation) -> None:
    if line not in rules.lines_of_business:
        lines = ", ".join(rules.lines_of_business)
        raise Blocked(f"The plan's line of business must be one of {lines}.")


def withhold_calculation(amounts: withhold.Withhold, done: withhold.Performance) -> Calculation:
    calculation = Calculation()
    calculation.steps = amounts.steps
    calculation.instances = done.variances - done.accepted + (done.days_late != 0)
    calculation.charge("Withheld from capitation", amounts.withheld, "withhold")
    calculation.credit("Returned for quality", amounts.quality_returned, "withhold_return")
    calculation.credit("Returned for timeliness", amounts.timeliness_returned, "withhold_return")
    return calculation


def accuracy_calculation(
    rule: AccuracyRule, line: str, premium: Decimal, composite: accuracy.Composite
) -> Calculation:
    found = accuracy.penalty(rule, line, premium, composite.score)
    calculation = Calculation(steps=[*composite.steps, *found.steps], instances=bool(found.penalty))
    calculation.warnings = list(composite.warnings)
    calculation.charge("Accuracy penalty", found.penalty)
    return calculation


@dataclass
class Found:
    worksheet: Worksheet
    year: Period
    decides: str

    @property
    def reviewed(self) -> bool:
        return self.worksheet.status == Worksheet.Status.REVIEWED

    @property
    def running(self) -> bool:
        return self.worksheet.status in Worksheet.LIVE

    @cached_property
    def outcome(self) -> Outcome | None:
        return self.worksheet.outcome

    def calculation(self, terms: TermBook) -> Calculation:
        rules, outcome = self.worksheet.cycle.rules, self.outcome
        basis = basis_of(self.worksheet.plan, self.year.start.year, rules, self.decides, terms)
        line, premium = basis.line, basis.premium
        if outcome and outcome.premium is not None and not outcome.blocked:
            # A reviewed worksheet keeps its premium until a reviewer restates its outcome.
            if outcome.premium != premium:
                terms.used.clear()
            line, premium = outcome.line_of_business, outcome.premium
        if premium is None:
            raise Blocked(basis.missing)
        require_line(line, rules)
        calculation = (self._withhold if self.decides == "withhold" else self._accuracy)(
            line, premium
        )
        if premium == basis.premium:
            calculation.steps.insert(0, basis.origin)
        if self.worksheet.table_a:
            calculation.warnings += self.worksheet.comparison.warnings
        shown = outcome or self.worksheet
        status = self.worksheet.get_status_display()
        calculation.results = [Source(label=str(shown), value=status, url=shown.get_absolute_url())]
        return calculation

    def _withhold(self, line: str, premium: Decimal) -> Calculation:
        rule = self.worksheet.cycle.rules.withhold
        assert rule
        if self.outcome:
            done = self.outcome.performance
            return withhold_calculation(withhold.withhold(rule, line, premium, done), done)
        return self._before_review(rule, line, premium)

    def _before_review(self, rule: WithholdRule, line: str, premium: Decimal) -> Calculation:
        """The whole withhold is at stake until the review is complete, whatever the plan submits."""
        state = WorksheetState(self.worksheet)
        done, due = state.best_case, self.worksheet.due
        amounts = withhold.withhold(rule, line, premium, done)
        calculation = Calculation(steps=amounts.steps[:2], instances=done.variances)
        calculation.charge("Withheld from capitation", amounts.withheld, "withhold")
        if not (amounts.withheld and due):
            return calculation
        calculation.steps.append("None of it is returned until the state completes its review.")
        if state.submitted:
            calculation.steps.append(
                "If the state accepts every submitted answer that it has not rejected, the plan "
                f"gets back {dollars(amounts.returned)} and the state keeps "
                f"{dollars(amounts.forfeited)}."
            )
        late = (state.today - due).days
        days_late = max(late, 0) if done.days_late is None else done.days_late
        best = withhold.withhold(rule, line, premium, withhold.Performance(0, 0, days_late))
        if saves := best.returned - (amounts.returned if state.submitted else 0):
            when = f"by {long_date(due)}" if late <= 0 else "now"
            unanswered = done.variances - done.accepted
            what = (
                f"answers to {counted(unanswered, 'open variance')}"
                if unanswered
                else "the worksheet"
            )
            calculation.remedies = [self._remedy(f"Submit {what} {when}.", saves)]
        return calculation

    def _accuracy(self, line: str, premium: Decimal) -> Calculation:
        rule = self.worksheet.cycle.rules.accuracy_penalty
        assert rule
        composite = outcomes.composite_due(self.outcome or Outcome(worksheet=self.worksheet))
        if composite is None:
            raise Blocked(outcomes.NO_COMPOSITE)
        calculation = accuracy_calculation(rule, line, premium, composite)
        if not self.outcome and calculation.amount:
            calculation.steps.insert(0, "This uses the ratios as released, with no adjustment.")
            costly = max(tier.up_to for tier in rule.tiers if tier.applied)
            text = f"Reconcile enough categories to lift the composite above {percent(costly)}."
            calculation.remedies = [self._remedy(text, -calculation.amount)]
        return calculation

    def _remedy(self, text: str, saves: Decimal) -> Remedy:
        return Remedy(text=text, saves=saves, url=self.worksheet.get_absolute_url())
