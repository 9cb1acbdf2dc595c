"""A standard is a factor times the median of the plans' weighted average rates."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Self

from pydantic import BaseModel, Field, model_validator

from measures.kinds import kind_of
from measures.kinds.base import require
from portal.problems import BadInput
from portal.rounding import half_up
from portal.rulebooks import loading
from portal.rulebooks.calculations import Outputs, calculation
from portal.rulebooks.schema import Cited, Part, Rulebook

Figure = Annotated[Decimal, Field(ge=0, lt=10**12, decimal_places=30)]


class Method(Part):
    measures: tuple[str, ...] = Field(min_length=1)
    populations: tuple[str, ...] = Field(min_length=1)
    # One for each quarter, oldest first.
    weights: tuple[Figure, ...] = Field(min_length=1, max_length=20)
    factor: Figure

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if sum(self.weights) != 1:
            raise ValueError("The weights must add up to 1")
        return self


class StandardSetting(Cited):
    methods: tuple[Method, ...] = Field(min_length=1)


@dataclass(frozen=True)
class Derived:
    # Highest first.
    averages: dict[str, Fraction]
    middle_plans: list[str]
    median: Fraction
    standard: Fraction


def methods_of(rules: Rulebook) -> dict[tuple[str, str], Method]:
    """By measure and population. Empty if the rulebook sets no standards this way."""
    if rules.standard_setting is None:
        return {}
    found: dict[tuple[str, str], Method] = {}
    for method in StandardSetting.model_validate(rules.standard_setting.model_dump()).methods:
        for cell in ((m, p) for m in method.measures for p in method.populations):
            if found.setdefault(cell, method) is not method:
                raise ValueError(f"{cell[0]} has two methods for {cell[1]}")
    # A method for a measure that the state has dropped is not used.
    return {cell: method for cell, method in found.items() if cell[0] in rules.measures}


def derive(method: Method, rates: Mapping[str, Sequence[Fraction]]) -> Derived:
    """Each plan has one rate for each weight."""
    averages = {
        plan: sum(
            (Fraction(w) * rate for w, rate in zip(method.weights, own, strict=True)), Fraction()
        )
        for plan, own in rates.items()
    }
    ranked = sorted(averages, key=lambda plan: (-averages[plan], plan))
    median = statistics.median(averages.values())
    middle = ranked[(len(ranked) - 1) // 2 : len(ranked) // 2 + 1]
    return Derived(
        {p: averages[p] for p in ranked}, middle, median, median * Fraction(method.factor)
    )


class Given(BaseModel):
    category: str
    population: str
    # Each plan's quarterly rates, oldest first. The method takes the newest ones that it needs.
    rates: dict[str, list[Figure]] = Field(min_length=1)


@calculation("volume_standard", Given)
def volume_standard(rules: Rulebook, given: Given) -> Outputs:
    key, method = _method_for(rules, given)
    count, decimals = len(method.weights), rules.measures[key].decimals
    for plan in (plan for plan, own in given.rates.items() if len(own) < count):
        message = f"Give the rates of the last {count} quarters, oldest first."
        raise BadInput.at(f"rates.{plan}", "bad_input", message)
    used = {plan: own[-count:] for plan, own in given.rates.items()}
    derived = derive(method, {plan: [Fraction(rate) for rate in own] for plan, own in used.items()})
    median, standard = (f"{half_up(f, decimals):f}" for f in (derived.median, derived.standard))
    steps = [
        f"Plan {plan}: "
        + " + ".join(f"{w} x {rate}" for w, rate in zip(method.weights, used[plan], strict=True))
        + f" = {half_up(average, decimals):f}."
        for plan, average in derived.averages.items()
    ]
    middle = " and ".join(derived.middle_plans)
    whose = f"plan {middle}'s" if len(derived.middle_plans) == 1 else f"the mean of plans {middle}"
    steps += [
        f"The median is {whose}: {median}.",
        f"The standard is {method.factor} x the median: {standard}.",
    ]
    return {"standard": standard, "median": median, "factor": str(method.factor), "steps": steps}


def _method_for(rules: Rulebook, given: Given) -> tuple[str, Method]:
    methods = methods_of(rules)
    if not methods:
        raise BadInput.at("", "bad_input", "This rulebook has no method for setting standards.")
    keys = {key.rpartition(".")[2]: key for key, _ in methods}
    key = keys.get(given.category.lower().rpartition(".")[2])
    if key is None:
        message = f"No standard is set for that. Use one of {', '.join(sorted(keys))}."
        raise BadInput.at("category", "bad_input", message)
    populations = {population.upper(): population for own, population in methods if own == key}
    if given.population.upper() not in populations:
        raise BadInput.at(
            "population", "bad_input", f"Use one of {', '.join(populations.values())}."
        )
    return key, methods[key, populations[given.population.upper()]]


def check_rulebook(rules: Rulebook) -> None:
    with loading.located("standard_setting"):
        for key, population in methods_of(rules):
            require([population], kind_of(rules.measures[key]).strata(rules), "population")
            if rules.measures[key].period != "quarter":
                raise ValueError(f'"{key}" is not measured by quarter')


loading.checks.append(check_rulebook)
