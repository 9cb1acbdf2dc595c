"""A settlement by the points that each rate lies outside its neutral band."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import zip_longest

from pydantic import Field, field_validator

from portal.periods import Period
from portal.rounding import half_up
from portal.rulebooks.schema import Part, Rulebook
from sanctions.ledger.rules.base import Dollars, Facts, MoneyRule, rising
from sanctions.ledger.rules.scores import Score
from sanctions.ledger.rules.terms import Term, not_entered
from sanctions.ledger.rules.working import ZERO, Blocked, Working
from sanctions.reconciliation.wording import counted, dollars, quantity

ENROLLMENT = Term(
    "enrollment",
    "year",
    "Average total enrollment",
    ("total_enrollment", "average_enrollment", "average_total_enrollment"),
    otherwise="the year's average from the state's enrollment file",
    optional=True,
)
_HALF_A_POINT = Decimal("0.5")


class Tier(Part):
    from_point: int = Field(ge=1)
    dollars: Dollars


def _marginal(tiers: tuple[Tier, ...]) -> tuple[Tier, ...]:
    rising(tier.from_point for tier in tiers)
    if tiers and tiers[0].from_point != 1:
        raise ValueError("The first tier must start from point 1")
    return tiers


class OwnRule(Part):
    """A measure whose shortfall has its own tiers, and is charged on its own population."""

    disincentive: tuple[Tier, ...] = Field(min_length=1)

    _tiers = field_validator("disincentive")(_marginal)


@dataclass(frozen=True)
class Banded:
    key: str
    title: str
    rate: Fraction
    disincentive: Decimal
    incentive: Decimal | None
    higher_is_better: bool = True

    def lead(self, target: Decimal) -> Fraction:
        return (self.rate - Fraction(target)) * (1 if self.higher_is_better else -1)

    @property
    def falls_short(self) -> bool:
        return self.lead(self.disincentive) < 0


@dataclass(frozen=True)
class Settlement:
    # By measure, before incentives are limited to what they offset.
    amounts: dict[str, Decimal]
    working: Working


def population_term(key: str, title: str) -> Term:
    return Term(
        f"{key}_enrollment",
        "year",
        f'Members who count for "{title}"',
        (f"enrollment_{key}", f"enrollment.{key}", f"{key}.enrollment"),
        otherwise="the measure's denominator",
        optional=True,
    )


class BandedSettlement(MoneyRule, name="banded_settlement"):
    measures: tuple[str, ...] = Field(min_length=1)
    # Dollars are for each point and each so many members, rounded to a whole number of those.
    per_members: int = Field(1000, ge=1)
    disincentive: tuple[Tier, ...] = Field(min_length=1)
    incentive: tuple[Tier, ...] = ()
    own_rules: dict[str, OwnRule] = {}

    _tiers = field_validator("disincentive", "incentive")(_marginal)

    @property
    def measure_keys(self) -> list[str]:
        return list(self.measures)

    def check(self, rules: Rulebook) -> None:
        super().check(rules)
        for key in self.own_rules.keys() - set(self.measures):
            raise ValueError(f'`own_rules` names "{key}", which is not among its measures')
        for key in self.measures:
            target = rules.measures[key].parameters.get("target")
            if not (isinstance(target, dict) and target.get("rule") == "bands"):
                raise ValueError(f'"{key}" needs a target of bands')

    def terms_needed(self, rules: Rulebook) -> list[Term]:
        return [ENROLLMENT, *(population_term(k, rules.measures[k].title) for k in self.own_rules)]

    def in_words(self, rules: Rulebook) -> list[str]:
        def priced(tiers: tuple[Tier, ...]) -> str:
            return "; ".join(f"{dollars(t.dollars)} from point {t.from_point}" for t in tiers)

        words = [
            f"Each point short of a disincentive target costs, for each {self.per_members:,} "
            f"members: {priced(self.disincentive)}.",
            *(
                f'"{rules.measures[key].title}" costs {priced(own.disincentive)}, counting only '
                "the members whom it measures."
                for key, own in self.own_rules.items()
            ),
        ]
        if self.incentive:
            words.append(
                f"Each point beyond an incentive target earns {priced(self.incentive)}. "
                "Incentives only offset what is owed, and are never paid out."
            )
        return words

    def settle(
        self, rates: list[Banded], enrollment: Fraction, populations: dict[str, Fraction]
    ) -> Settlement:
        """`populations` has the members of each measure that falls short under its own rule."""
        working, amounts = Working(), {}
        for banded in rates:
            amount, step = self._amount(banded, enrollment, populations)
            amounts[banded.key] = amount
            working.steps.append(step)
            working.instances += banded.falls_short
            if amount < 0:
                working.charge(banded.title, -amount)
            elif amount:
                working.credit(banded.title, amount, "offset")
        owed, earned = ZERO - working.totals["penalty"], working.totals["offset"]
        if earned > owed:
            working.charge("Incentives with nothing left to offset", earned - owed, "offset")
        working.steps.append(
            f"Disincentives come to {dollars(owed)} and incentives to {dollars(earned)}. "
            f"Incentives only offset, so the plan owes {dollars(-working.amount)}."
        )
        return Settlement(amounts, working)

    def _amount(
        self, banded: Banded, enrollment: Fraction, populations: dict[str, Fraction]
    ) -> tuple[Decimal, str]:
        opening = f"{banded.title}: {quantity(banded.rate)}% is"
        if banded.falls_short:
            target, tiers, sign, side = banded.disincentive, self.disincentive, -1, "short of"
            if own := self.own_rules.get(banded.key):
                tiers, enrollment = own.disincentive, populations[banded.key]
        elif banded.incentive is not None and banded.lead(banded.incentive) > 0:
            target, tiers, sign, side = banded.incentive, self.incentive, 1, "beyond"
        else:
            return ZERO, f"{opening} in the neutral band."
        points = int(half_up(abs(banded.lead(target))))
        units = int(half_up(enrollment / self.per_members))
        spread = [
            (min(points, above.from_point - 1 if above else points) - tier.from_point + 1, tier)
            for tier, above in zip_longest(tiers, tiers[1:])
            if points >= tier.from_point
        ]
        amount = half_up(sum(count * tier.dollars for count, tier in spread) * units, 2)
        step = f"{opening} {counted(points, 'point')} {side} the target of {target}%, rounded."
        if spread:
            priced = " and ".join(f"{count} at {dollars(tier.dollars)}" for count, tier in spread)
            step += (
                f" {priced}, times {units:,} ({quantity(enrollment)} members, in whole "
                f"{self.per_members:,}s), {'costs' if sign < 0 else 'earns'} {dollars(amount)}."
            )
        return ZERO + sign * amount, step

    def assess(self, facts: Facts, period: Period) -> Working:
        scores = [score for key in self.measures for score in facts.scores(key, period)]
        scored = {score.measure: score for score in scores if "band" in score.extra}
        if not scored:
            raise Blocked(f"No measure has been scored for {period.label}.")
        rates = [_banded(score) for score in scored.values()]
        entered = facts.terms.find(ENROLLMENT, period)
        enrollment = facts.average_enrollment(period) if entered is None else Fraction(entered)
        if entered is None and not enrollment:
            raise Blocked(f"{not_entered(ENROLLMENT, [period])} No member was enrolled either.")
        populations = {
            banded.key: _population(facts, scored[banded.key])
            for banded in rates
            if banded.falls_short and banded.key in self.own_rules
        }
        settled = self.settle(rates, enrollment, populations)
        working = settled.working
        origin = "the state's enrollment file" if entered is None else "the contract terms"
        working.steps[:0] = [
            f"Average enrollment is {quantity(enrollment)}, from {origin}.",
            *(f"{s.title} is not scored. {s.reason}" for s in scores if s.measure not in scored),
        ]
        for banded in (banded for banded in rates if settled.amounts[banded.key] < 0):
            score, saves = scored[banded.key], -max(settled.amounts[banded.key], working.amount)
            working.missed.append(score.miss)
            # Less than half a point short rounds to no points.
            aim = {"above": banded.disincentive - _HALF_A_POINT}
            if not banded.higher_is_better:
                aim = {"below": banded.disincentive + _HALF_A_POINT}
            working.remedies += score.remedies(saves, aim) if saves else []
        return working


def _banded(score: Score) -> Banded:
    assert score.rate is not None
    incentive = score.extra["incentive_target"]
    return Banded(
        score.measure,
        score.title,
        score.rate,
        Decimal(score.extra["disincentive_target"]),
        None if incentive is None else Decimal(incentive),
        score.extra["better"] == "higher",
    )


def _population(facts: Facts, score: Score) -> Fraction:
    term = population_term(score.measure, score.title)
    if (entered := facts.terms.find(term, score.period)) is not None:
        return Fraction(entered)
    if score.counts is None:
        raise Blocked(not_entered(term, [score.period]))
    return Fraction(score.counts.denominator)
