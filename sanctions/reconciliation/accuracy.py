"""The accuracy composite, and the penalty that its tier sets."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from portal.rounding import half_up
from sanctions.reconciliation import wording
from sanctions.reconciliation.rules import AccuracyRule, Range
from sanctions.reconciliation.wording import dollars, percent

# The encounters' figure, and the cost report's.
Pair = tuple[Decimal, Decimal]


@dataclass(frozen=True)
class Category:
    """The pairs are adjusted where the state accepted that. The weight is the dollars as filed."""

    title: str
    weight: Decimal
    dollars: Pair
    units: Pair | None = None


@dataclass(frozen=True)
class Composite:
    # From 0 to 100. None if the cost report has no dollars to weigh by.
    score: Fraction | None
    steps: list[str]


@dataclass(frozen=True)
class Penalty:
    at_stake: Decimal
    percent_applied: Decimal
    penalty: Decimal
    steps: list[str]


def composite(allowed: Range, categories: Sequence[Category], *, with_units: bool) -> Composite:
    total = sum(Fraction(category.weight) for category in categories)
    if not total:
        return Composite(None, ["The cost report has no dollars, so there is no composite."])
    scores, steps = [], []
    for measure in ("dollars", "units") if with_units else ("dollars",):
        pairs = [(category, getattr(category, measure)) for category in categories]
        passing = sum(Fraction(c.weight) for c, pair in pairs if allowed.holds(*pair))
        failing = [
            f"{c.title} ({_ratio(pair, allowed)})" for c, pair in pairs if not allowed.holds(*pair)
        ]
        scores.append(Fraction(100 * passing, total))
        steps.append(
            f"On {measure}, the categories within {allowed} hold {dollars(passing)} of the "
            f"{dollars(total)} reported: {percent(scores[-1])}."
            + (f" Outside the range: {', '.join(failing)}." if failing else "")
        )
    score = Fraction(sum(scores), len(scores))
    basis = "Dollars and units weigh equally" if with_units else "Only dollars count"
    return Composite(score, [*steps, f"{basis}, so the composite is {percent(score)}."])


def _ratio(pair: Pair, allowed: Range) -> str:
    encounter, reported = map(Fraction, pair)
    return wording.ratio(encounter / reported, allowed) if reported else "none reported"


def penalty(rule: AccuracyRule, line: str, premium: Decimal, score: Fraction | None) -> Penalty:
    """The tier is read from the exact composite: 70.001 is above 70."""
    rate = rule.percent_for(line)
    most = Fraction(premium) * Fraction(rate) / 100
    steps = [
        f"The full accuracy penalty for {line.strip().upper()} is {percent(rate)} of the premium "
        f"of {dollars(premium)}: {dollars(most)}."
    ]
    if score is None:
        steps.append("With no composite, nothing is charged.")
        return Penalty(half_up(most, 2), Decimal(0), half_up(0, 2), steps)
    place, tier = next((n, t) for n, t in enumerate(rule.tiers) if score <= Fraction(t.up_to))
    above = f"above {percent(rule.tiers[place - 1].up_to)} and " if place else ""
    amount = half_up(most * Fraction(tier.applied) / 100, 2)
    steps.append(
        f"A composite {above}up to {percent(tier.up_to)} pays {percent(tier.applied)} of it: "
        f"{dollars(amount)}."
    )
    return Penalty(half_up(most, 2), tier.applied, amount, steps)
