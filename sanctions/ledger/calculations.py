"""The money rules for `planwatch calc`. Each calls the method that the ledger calls."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, TypeVar

from pydantic import Field

from measures.kinds.quality.targets import Bands
from portal.periods import word_for
from portal.problems import BadInput
from portal.rounding import half_up
from portal.rulebooks.calculations import CALCULATIONS, Outputs, calculation
from portal.rulebooks.schema import Part, Rulebook
from sanctions.ledger.rules import backlog, bands, fines, money_rules, points, premium_share
from sanctions.ledger.rules.base import KINDS, MoneyRule
from sanctions.ledger.rules.calculation import ZERO, Blocked, Calculation
from sanctions.ledger.rules.given_facts import Given, GivenFacts

Figure = Annotated[Decimal, Field(ge=0, lt=10**13, decimal_places=20)]
Rate = Annotated[Decimal, Field(ge=0, le=100, decimal_places=20)]
Count = Annotated[int, Field(ge=0, lt=10**12)]
Kind = TypeVar("Kind", bound=MoneyRule)


class OfRule(Part):
    # The rule's key, where the rulebook has several of the kind.
    rule: str = ""


def rule_of_kind(rules: Rulebook, kind: type[Kind], key: str, usual: str) -> Kind:
    found = {name: rule for name, rule in money_rules(rules).items() if isinstance(rule, kind)}
    if not found:
        raise BadInput.at("", "no_rule", f"{rules.state}'s rulebook has no such money rule.")
    if not key and len(found) == 1:
        return next(iter(found.values()))
    if (key or usual) not in found:
        raise BadInput.at("rule", "unknown_rule", f"Name one of {', '.join(found)}.")
    return found[key or usual]


def worked(work: Callable[[], Calculation], where: str) -> Calculation:
    try:
        return work()
    except Blocked as missing:
        raise BadInput.at(where, "missing", str(missing)) from missing


class Backlog(OfRule):
    pended: Count
    capacity: Annotated[Figure, Field(gt=0)]
    prior_penalties: Count = 0
    monthly_capitation: Figure


@calculation("pended_penalty", Backlog)
def pended_penalty(rules: Rulebook, given: Backlog) -> Outputs:
    rule = rule_of_kind(rules, backlog.BacklogTable, given.rule, "pended_penalty")
    basis = backlog.Basis(Fraction(given.capacity), given.prior_penalties, given.monthly_capitation)
    return asdict(rule.penalty(given.pended, basis))


class Rates(OfRule):
    enrollment: Figure
    dental_enrollment: Figure | None = None
    # Of any other measure that has its own rule, by its key.
    populations: dict[str, Figure] = {}
    # Null for a measure that is not scored.
    scores: dict[str, Rate | None]
    # Whose targets apply. Without it, the latest.
    year: int | None = Field(None, ge=1900, le=2199)


@calculation("settlement", Rates)
def settlement(rules: Rulebook, given: Rates) -> Outputs:
    rule = rule_of_kind(rules, bands.BandedSettlement, given.rule, "settlement")
    counts = {"dental": given.dental_enrollment, **given.populations}
    populations = {key: Fraction(count) for key, count in counts.items() if count is not None}
    rates = []
    for key, rate in given.scores.items():
        if key not in rule.measures:
            message = f"There is no such measure. Use {', '.join(rule.measures)}."
            raise BadInput.at(f"scores.{key}", "unknown_measure", message)
        measure = rules.measures[key]
        target = Bands.model_validate(measure.parameters["target"])
        if not (edges := target.edges_on(date(given.year, 1, 1) if given.year else date.max)):
            raise BadInput.at("year", "no_target", f'"{measure.title}" has no target that year.')
        if rate is None:
            continue
        held = Fraction(half_up(rate, measure.decimals) if measure.rounded else rate)
        banded = bands.Banded(
            key, measure.title, held, edges.disincentive, edges.incentive, target.better == "higher"
        )
        if banded.falls_short and key in rule.own_rules and key not in populations:
            where = "dental_enrollment" if key == "dental" else f"populations.{key}"
            raise BadInput.at(where, "missing", f'"{measure.title}" is charged on this. Give it.')
        rates.append(banded)
    settled = rule.settle(rates, Fraction(given.enrollment), populations)
    working = settled.working
    return {
        "amounts": dict.fromkeys(given.scores, ZERO) | settled.amounts,
        "disincentives": working.totals["penalty"],
        "offset": working.totals["offset"],
        "total": working.amount,
        "steps": working.steps,
    }


class Cells(OfRule):
    line_of_business: str
    premium: Figure
    # For each measure, how many of the year's results were missed.
    missed: dict[str, Annotated[int, Field(ge=0, le=4000)]]
    results_a_quarter: int = Field(4, ge=1, le=1000)


def _cells_penalty(name: str) -> None:
    @calculation(name, Cells)
    def apply(rules: Rulebook, given: Cells) -> Outputs:
        rule = rule_of_kind(rules, premium_share.ScoredCells, given.rule, name)
        weights = {
            key: part.weight
            for part in rule.parts
            for key in (part.measure, *part.replaced_by.values())
        }
        missed = []
        for key, count in given.missed.items():
            if key not in weights:
                raise BadInput.at(f"missed.{key}", "unknown", f"Use one of {', '.join(weights)}.")
            if count > (most := premium_share.QUARTERS * given.results_a_quarter):
                raise BadInput.at(f"missed.{key}", "too_many", f"A year has only {most} results.")
            share = premium_share.cell_share(weights[key], given.results_a_quarter)
            missed += [premium_share.Cell(rules.measures[key].title, share)] * count
        working = worked(
            lambda: rule.penalty(given.line_of_business, Fraction(given.premium), missed),
            "line_of_business",
        )
        return {"penalty": ZERO - working.amount, "steps": working.steps}


_cells_penalty("timeliness_penalty")
_cells_penalty("completeness_penalty")


class Points(Part):
    points: Figure
    earned: Figure = ZERO
    eliminated: bool = False


class Awards(OfRule):
    withheld: Figure
    measures: dict[str, Points]


@calculation("withhold_return", Awards)
def withhold_return(rules: Rulebook, given: Awards) -> Outputs:
    rule = rule_of_kind(rules, points.PointsWithhold, given.rule, "withhold")
    awards = []
    for key, each in given.measures.items():
        if key not in rule.measures:
            raise BadInput.at(f"measures.{key}", "unknown", f"Use {', '.join(rule.measures)}.")
        if each.earned > each.points:
            raise BadInput.at(f"measures.{key}.earned", "too_many", "This is above its points.")
        earned = None if each.eliminated else each.earned
        awards.append(points.Award(rules.measures[key].title, each.points, earned))
    working = worked(lambda: rule.settle(half_up(given.withheld, 2), awards), "measures")
    return {
        "withheld": ZERO - working.totals["withhold"],
        "returned": working.totals["withhold_return"],
        "forfeited": ZERO - working.amount,
        "steps": working.steps,
    }


class Misses(OfRule):
    # For each miss of the period, how many periods it has run, this one included.
    consecutive_misses: list[Annotated[int, Field(ge=1)]]
    premium: Figure | None = None
    earlier_in_year: Figure = ZERO


@calculation("fine", Misses)
def fine(rules: Rulebook, given: Misses) -> Outputs:
    rule = rule_of_kind(rules, fines.Fine, given.rule, "fine")
    if rule.needs_premium and given.premium is None:
        raise BadInput.at("premium", "missing", "This fine is calculated from the premium.")
    streaks = [fines.Streak(f"Miss {n}", run) for n, run in enumerate(given.consecutive_misses, 1)]
    working = rule.fine(streaks, Fraction(given.premium or 0), given.earlier_in_year, Calculation())
    return {"fine": ZERO - working.amount, "steps": working.steps}


def applied(rules: Rulebook, rule: MoneyRule, given: Given) -> Outputs:
    """Apply a rule to results and terms that are given."""
    facts = GivenFacts(rules, given)
    own = rule.cadence(rules), rules.calendar.year_starts
    if not facts.period.is_one(*own):
        raise BadInput.at(
            "period", "wrong_period", f"This rule is applied to one {word_for(*own)}."
        )
    plans = {"": given} | {f"other_plans.{n}.": plan for n, plan in enumerate(given.other_plans)}
    for place, plan in plans.items():
        for number, result in enumerate(plan.results):
            where = f"{place}results.{number}"
            if result.measure not in rule.measure_keys:
                message = f"Use one of {', '.join(rule.measure_keys)}."
                raise BadInput.at(f"{where}.measure", "unknown_measure", message)
    calculation = worked(lambda: rule.assess(facts, facts.period), "")
    outputs = calculation.model_dump(include={"lines", "restriction", "steps"})
    return {"amount": calculation.amount, **outputs, "state_steps": facts.state_steps}


def register(name: str, kind: type[MoneyRule]) -> None:
    """Let `calc` apply a kind under its name."""

    @calculation(name, Given)
    def apply(rules: Rulebook, given: Given) -> Outputs:
        return applied(rules, rule_of_kind(rules, kind, given.rule, name), given)


for _name, _kind in KINDS.items():
    if _name not in CALCULATIONS:
        register(_name, _kind)
