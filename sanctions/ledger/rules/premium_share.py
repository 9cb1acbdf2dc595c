"""A share of the year's premium, split evenly over measures' quarters and strata."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar, Self

from pydantic import Field, model_validator

from portal.periods import Cadence, Period
from portal.rounding import half_up
from portal.rulebooks.schema import Part, Rulebook
from portal.wording import dollars, percent
from sanctions.ledger.rules.base import Facts, MoneyRule, Percent
from sanctions.ledger.rules.calculation import ZERO, Blocked, Calculation
from sanctions.ledger.rules.scores import Score, long_date
from sanctions.ledger.rules.terms import PREMIUM, Term

QUARTERS = 4


@dataclass(frozen=True)
class Cell:
    """A missed result, with its share of the whole penalty."""

    name: str
    share: Fraction
    score: Score | None = None


class Weighted(Part):
    measure: str
    weight: Percent
    # Another measure takes its place from each of these days.
    replaced_by: dict[date, str] = {}

    def key_on(self, day: date) -> str:
        started = [start for start in self.replaced_by if start <= day]
        return self.replaced_by[max(started)] if started else self.measure


class ScoredCells(MoneyRule, name="scored_cells"):
    label: ClassVar[str] = "Share of the premium for each missed result"
    charges_by_result: ClassVar[bool] = True
    adds_up_from: ClassVar[Cadence | None] = "quarter"

    # By line of business.
    percent: dict[str, Percent] = Field(min_length=1)
    parts: tuple[Weighted, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if sum(part.weight for part in self.parts) != 100:
            raise ValueError("The weights of the parts must add up to 100")
        return self

    @property
    def measure_keys(self) -> list[str]:
        return [key for part in self.parts for key in (part.measure, *part.replaced_by.values())]

    def cadence(self, rules: Rulebook) -> Cadence:
        return "year"

    def check(self, rules: Rulebook) -> None:
        super().check(rules)
        if super().cadence(rules) != "quarter":
            raise ValueError("Its measures must be quarterly")

    def terms_needed(self, rules: Rulebook) -> list[Term]:
        return [PREMIUM]

    def in_words(self, rules: Rulebook) -> list[str]:
        lines = ", ".join(f"{percent(rate)} for {line}" for line, rate in self.percent.items())
        parts = " and ".join(
            f'{percent(part.weight)} on "{rules.measures[part.measure].title}"'
            for part in self.parts
        )
        return [
            f"The most that it costs is a share of the year's premium: {lines}.",
            f"It is based {parts}. Each quarter weighs the same, and so does each result within it.",
            *(
                f'From {long_date(start)}, "{rules.measures[part.measure].title}" is taken from '
                f'the results under "{rules.measures[key].group}" ({key}).'
                for part in self.parts
                for start, key in sorted(part.replaced_by.items())
            ),
            "The plan pays the share of each result that it missed.",
            *(
                f'"{rules.measures[key].title}" ({key}) is reporting only, so it is never charged.'
                for key in self.measure_keys
                if rules.measures[key].reporting_only
            ),
        ]

    def penalty(self, line: str, premium: Fraction, missed: list[Cell]) -> Calculation:
        rates = {name.upper(): rate for name, rate in self.percent.items()}
        if (line := line.strip().upper()) not in rates:
            raise Blocked(f"The plan's line of business must be one of {', '.join(self.percent)}.")
        most = premium * Fraction(rates[line]) / 100
        calculation = Calculation(instances=len(missed))
        calculation.steps.append(
            f"The full penalty for {line} is {percent(rates[line])} of the year's premium of "
            f"{dollars(premium)}: {dollars(most)}."
        )
        share, charged = Fraction(0), ZERO
        for cell in missed:
            # The running total is what is rounded, so that odd cents never add up past the whole.
            share += cell.share
            cost = half_up(most * share, 2) - charged
            charged += cost
            calculation.charge(cell.name, cost)
            found = ""
            if score := cell.score:
                found = f", at {score.shown} against a standard of {score.standard()}"
                calculation.missed.append(score.miss)
                calculation.remedies += score.remedies(cost)
            calculation.steps.append(
                f"{cell.name} is missed{found}. It carries {percent(cell.share * 100)} of the penalty."
            )
        calculation.steps.append(
            f"The misses come to {percent(share * 100)} of the full penalty: {dollars(charged)}."
            if missed
            else "No result is missed, so nothing is charged."
        )
        return calculation

    def assess(self, facts: Facts, period: Period) -> Calculation:
        missed = list(self._missed(facts, period))
        premium = facts.terms.premium(facts.rules.calendar.year_of(period))
        return self.penalty(facts.line_of_business, premium, missed)

    def _missed(self, facts: Facts, period: Period) -> Iterator[Cell]:
        for quarter in period.held("quarter"):
            for part in self.parts:
                scores = facts.scores(part.key_on(quarter.start), quarter)
                for score in (score for score in scores if score.missed):
                    share = cell_share(part.weight, len(scores))
                    yield Cell(f"{score.name}, {quarter.label}", share, score)


def cell_share(weight: Decimal, strata: int) -> Fraction:
    return Fraction(weight) / 100 / QUARTERS / strata
