"""Sanctions that a state composes itself, for missing a standard once or several times running."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from portal.periods import Period
from portal.rounding import half_up
from portal.rulebooks.schema import Rulebook
from portal.wording import counted, dollars, percent
from sanctions.ledger.rules.base import (
    Dollars,
    Facts,
    Intervention,
    MoneyRule,
    Nature,
    Percent,
    known,
)
from sanctions.ledger.rules.calculation import ZERO, Blocked, Calculation
from sanctions.ledger.rules.limits import Limited
from sanctions.ledger.rules.scores import Score
from sanctions.ledger.rules.terms import PREMIUM, Term

_UNITS = {
    "result": "each measure and population that is missed",
    "measure": "each measure that is missed",
    "stratum": "each population in which any measure is missed",
    "period": "each period with any miss",
}


@dataclass(frozen=True)
class Streak:
    name: str
    # 1 for a first miss, 2 for the second running, and so on.
    length: int
    scores: tuple[Score, ...] = ()


class ForMisses(MoneyRule):
    charges_by_result: ClassVar[bool] = True

    measures: tuple[str, ...] = Field(min_length=1)
    # What counts as one miss, and so what has a run of consecutive misses.
    per: Literal["result", "measure", "stratum", "period"] = "measure"
    cap_shields: bool = False

    @property
    def measure_keys(self) -> list[str]:
        return list(self.measures)

    def _scope(self, rules: Rulebook) -> str:
        titles = ", ".join(f'"{rules.measures[key].title}"' for key in self.measures)
        return f"It counts {_UNITS[self.per]}, among: {titles}."

    def _scores(self, facts: Facts, period: Period) -> list[Score]:
        return known([score for key in self.measures for score in facts.scores(key, period)])

    def _unit(self, score: Score) -> tuple[str, ...]:
        if self.per == "stratum":
            return (score.stratum,)
        return (score.measure, score.stratum)[: ("period", "measure", "result").index(self.per)]

    def _streaks(
        self, facts: Facts, period: Period, longest: int, calculation: Calculation
    ) -> list[Streak]:
        """It looks back no further than `longest` periods, beyond which nothing changes."""
        units: dict[tuple[str, ...], list[Score]] = {}
        for score in (score for score in self._scores(facts, period) if score.missed):
            if self.cap_shields and (cap := facts.shield(score)):
                calculation.shielded.append(score.miss)
                calculation.steps.append(f"{score.name} falls under {cap}, so it is not counted.")
                continue
            units.setdefault(self._unit(score), []).append(score)
            calculation.missed.append(score.miss)
            calculation.steps.append(
                f"{score.name} is missed, at {score.shown} against a standard of {score.standard()}."
            )
        calculation.instances = len(calculation.missed)
        streaks = []
        for unit, scores in units.items():
            length = 1
            while length < longest and self._missed(facts, period.shifted(-length), unit):
                length += 1
            names = {"result": scores[0].name, "measure": scores[0].title, "period": period.label}
            names["stratum"] = scores[0].stratum_name or period.label
            streaks.append(Streak(names[self.per], length, tuple(scores)))
        return streaks

    def _missed(self, facts: Facts, period: Period, unit: tuple[str, ...]) -> bool:
        return self.applies_to(period) and any(
            score.missed and self._unit(score) == unit for score in self._scores(facts, period)
        )


class Fine(Limited, ForMisses, name="fine"):
    # For the first miss, the second running and so on. The last goes for every miss after it.
    amounts: tuple[Dollars, ...] = Field((), max_length=24)
    percents: tuple[Percent, ...] = Field((), max_length=24)

    @model_validator(mode="after")
    def _one_schedule(self) -> Self:
        if bool(self.amounts) == bool(self.percents):
            raise ValueError("Give either `amounts` in dollars or `percents` of the premium")
        if list(self.schedule) != sorted(self.schedule):
            raise ValueError("A later miss cannot cost less than an earlier one")
        return self

    @property
    def schedule(self) -> tuple[Decimal, ...]:
        return self.amounts or self.percents

    @property
    def needs_premium(self) -> bool:
        return bool(self.percents) or self.most_percent is not None

    def terms_needed(self, rules: Rulebook) -> list[Term]:
        return [PREMIUM] if self.needs_premium else []

    def in_words(self, rules: Rulebook) -> list[str]:
        prices = ", then ".join(map(dollars if self.amounts else percent, self.schedule))
        basis = f" of {self.premium_name}" if self.percents else ""
        running = ", for consecutive misses" if len(self.schedule) > 1 else ""
        costs = f"A miss costs {prices}{basis}{running}."
        return [self._scope(rules), costs, *self.limits_in_words(rules)]

    def fine(
        self, streaks: list[Streak], premium: Fraction, earlier: Decimal, working: Calculation
    ) -> Calculation:
        """Charge each run of misses. `earlier` is the fine for the year's earlier periods."""
        for streak in streaks:
            price = self.schedule[min(streak.length, len(self.schedule)) - 1]
            cost = half_up(price if self.amounts else premium * Fraction(price) / 100, 2)
            basis = f"{percent(price)} of {self.premium_name} of {dollars(premium)}, or "
            more = " or more" if 1 < len(self.schedule) <= streak.length else ""
            run = f"{counted(streak.length, 'period')}{more} in a row"
            working.charge(streak.name, cost)
            working.steps.append(
                f"{streak.name}: {run if streak.length > 1 else 'a miss'} costs "
                f"{basis if self.percents else ''}{dollars(cost)}."
            )
            alone = len(streak.scores) == 1
            for score in streak.scores:
                working.remedies += score.remedies(cost if alone else None)
        for cap, why in self.limits(premium, earlier):
            if (excess := -working.amount - cap) > 0:
                working.credit("Above the cap", excess, "penalty")
                working.steps.append(f"{why}, so the fine is cut to {dollars(cap)}.")
                # Under a cap, mending one miss may save less than its price.
                working.remedies = [r.model_copy(update={"saves": None}) for r in working.remedies]
        working.steps.append(f"The fine is {dollars(-working.amount)}.")
        return working

    def assess(self, facts: Facts, period: Period) -> Calculation:
        if not self._scores(facts, period):
            raise Blocked(f"There are no results for {period.label}.")
        earlier = ZERO
        for part in self.earlier_in_year(facts.rules, period):
            if self._scores(facts, part):
                earlier -= self._for(facts, part, earlier).amount
        return self._for(facts, period, earlier)

    def _for(self, facts: Facts, period: Period, earlier: Decimal) -> Calculation:
        premium = self.premium_for(facts, period) if self.needs_premium else Fraction(0)
        calculation = Calculation()
        streaks = self._streaks(facts, period, len(self.schedule), calculation)
        return self.fine(streaks, premium, earlier, calculation)


class Restriction(ForMisses, name="restriction"):
    """A sanction with no money, such as an enrollment freeze. It lasts until the state lifts it."""

    label: ClassVar[str] = "Non-monetary sanction"
    nature: ClassVar[Nature] = "non_monetary"

    imposes: str = Field(min_length=1, max_length=500)
    after_misses: int = Field(1, ge=1, le=24)
    intervention: Intervention = "Other"

    @property
    def ends_on_compliance(self) -> bool:
        return True

    def in_words(self, rules: Rulebook) -> list[str]:
        run = counted(self.after_misses, "period")
        return [self._scope(rules), f"After a miss in {run} in a row: {self.imposes}"]

    def assess(self, facts: Facts, period: Period) -> Calculation:
        calculation, needed = Calculation(), counted(self.after_misses, "period")
        for streak in self._streaks(facts, period, self.after_misses, calculation):
            if streak.length == self.after_misses:
                calculation.restriction = self.imposes
                calculation.steps.append(f"{streak.name} has been missed for {needed} in a row.")
                calculation.remedies += [r for score in streak.scores for r in score.remedies(None)]
        calculation.steps.append(
            calculation.restriction or f"Nothing was missed for {needed} in a row."
        )
        return calculation
