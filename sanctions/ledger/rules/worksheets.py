"""Amounts that a reconciliation worksheet decides. Their figures are in `reconciliation`."""

from typing import ClassVar

from portal.periods import Cadence, Period
from portal.rulebooks.schema import Rulebook
from portal.wording import percent
from sanctions.ledger.rules.base import Facts, MoneyRule, Nature
from sanctions.ledger.rules.calculation import Calculation
from sanctions.ledger.rules.terms import PREMIUM, Term
from sanctions.reconciliation.rules import ShareOfPremium, reconciliation_of


class FromWorksheet(MoneyRule):
    # It goes with the rulebook's `reconciliation` part, which has the figures.
    offered: ClassVar[bool] = False
    decides: ClassVar[str]

    def cadence(self, rules: Rulebook) -> Cadence:
        return "year"

    def check(self, rules: Rulebook) -> None:
        cycles = reconciliation_of(rules).cycles.values() if rules.reconciliation else ()
        if not any(cycle.decides == self.decides for cycle in cycles):
            raise ValueError(f"This needs a reconciliation cycle that decides the {self.decides}")

    def terms_needed(self, rules: Rulebook) -> list[Term]:
        return [PREMIUM]

    def assess(self, facts: Facts, period: Period) -> Calculation:
        return facts.worksheet(self.decides, period)


def _shares(rule: ShareOfPremium) -> str:
    return ", ".join(f"{percent(rate)} for {line}" for line, rate in rule.percent.items())


class WorksheetWithhold(FromWorksheet, name="worksheet_withhold"):
    nature: ClassVar[Nature] = "withhold"
    decides: ClassVar[str] = "withhold"

    def in_words(self, rules: Rulebook) -> list[str]:
        rule = reconciliation_of(rules).withhold
        assert rule
        since = f", from the capitation for {rule.starts:%B %Y} on" if rule.starts else ""
        return [
            f"The state withholds a share of the year's premium{since}: {_shares(rule)}.",
            f"{percent(rule.quality_weight)} of it is returned according to the variances that the state "
            "accepts on the reconciliation worksheet.",
            f"The rest is returned for an on-time worksheet, less 1/{rule.days_to_lose_timeliness} "
            "for each day late.",
        ]


class WorksheetAccuracy(FromWorksheet, name="worksheet_accuracy"):
    decides: ClassVar[str] = "accuracy"

    def in_words(self, rules: Rulebook) -> list[str]:
        rule = reconciliation_of(rules).accuracy_penalty
        assert rule
        tiers = "; ".join(f"{percent(t.applied)} up to {percent(t.up_to)}" for t in rule.tiers)
        return [
            f"The most that it costs is a share of the year's premium: {_shares(rule)}.",
            f"The composite of the final worksheet sets how much of that is charged: {tiers}.",
        ]
