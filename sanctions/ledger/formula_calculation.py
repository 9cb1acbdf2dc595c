"""`planwatch calc RULEBOOK formula`: from results, or from the values of the formula's names."""

from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any

from pydantic import Field

from portal.problems import BadInput
from portal.reference_data.terms import stored_name
from portal.rulebooks.calculations import Outputs, calculation
from portal.rulebooks.expressions.evaluation import evaluate
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.schema import Rulebook
from sanctions.ledger.calculations import applied, rule_of_kind, worked
from sanctions.ledger.rules.calculation import ZERO, Blocked, Calculation
from sanctions.ledger.rules.formula import Formula
from sanctions.ledger.rules.formula.arithmetic import Arithmetic
from sanctions.ledger.rules.formula.figures import business_days
from sanctions.ledger.rules.formula.names import name_in
from sanctions.ledger.rules.given_facts import (
    Figure,
    Given,
    GivenResult,
    WrittenPeriod,
    given_period,
)

Count = Annotated[int, Field(ge=0, lt=10**6)]


class FormulaInputs(Given):
    """With no `results`, the formula is worked out once, from the names that are given."""

    period: WrittenPeriod | None = None  # type: ignore[assignment]
    results: list[GivenResult] = []

    value: Figure | None = None
    previous_value: Figure | None = None
    standard: Figure | None = None
    numerator: Figure | None = None
    denominator: Figure | None = None
    missed: bool | None = None
    misses: Count | None = None
    misses_in_a_row: Count | None = None
    misses_so_far: Count | None = None
    measure: str | None = None
    stratum: str | None = None
    premium: Figure | None = None
    monthly_premium: Figure | None = None
    # What the rule gave for the year's earlier periods.
    earlier_in_year: Figure = ZERO


_NAMES = FormulaInputs.model_fields.keys() - Given.model_fields.keys()


@calculation("formula", FormulaInputs)
def formula(rules: Rulebook, given: FormulaInputs) -> Outputs:
    rule, names = (
        rule_of_kind(rules, Formula, given.rule, "formula"),
        _NAMES & given.model_fields_set,
    )
    needs_no_results = given.period and not (rule.measure_keys or names)
    if not (given.results or given.other_plans or needs_no_results):
        found = worked(lambda: _from_names(rules, rule, given), "")
        return {"amount": found.amount, **found.model_dump(include={"lines", "steps"})}
    if names:
        message = (
            "This is calculated from the results and the terms. Give those, or this, not both."
        )
        raise BadInput.at(min(names), "not_both", message)
    if not given.period:
        raise BadInput.at("period", "missing", "Give the period that the rule is applied to.")
    return applied(rules, rule, given)


def _from_names(rules: Rulebook, rule: Formula, given: FormulaInputs) -> Calculation:
    days_off = rules.calendar.public_holidays()
    known: dict[str, Any] = given.model_dump(exclude_none=True)
    known["line_of_business"] = given.line_of_business.upper() or None
    if given.period:
        period = given_period(given.period, rules)
        known |= {"period_start": period.start, "period_end": period.end}
        known["as_of"] = period.shifted(1).start

    def look_up(node: Node) -> Any:
        if node.field and node.field.name == "withheld":
            return rule.withheld_by(look_up).cents
        if node.field:
            return _given(known, node.field.name, "")
        if node.op == "business_days_between":
            return business_days(days_off, *(evaluate(day, look_up) for day in node.args))
        if node.op == "state_total":
            raise Blocked("A statewide total needs `results` and `other_plans`.")
        figures = given.terms if node.op == "term" else given.reported
        among = " among the terms" if node.op == "term" else " among the reported figures"
        return _given({stored_name(n): v for n, v in figures.items()}, name_in(node), among)

    found, withheld = Calculation(), rule.withheld_by(look_up)
    if rule.withheld:
        found.steps += withheld.steps
    amount = Arithmetic(rule.tree, look_up)
    found.steps += amount.steps
    rule.post(rule.title, amount.cents, withheld.cents, found)
    premium = Decimal(0)
    if rule.most_percent is not None:
        premium = _given(known, "monthly_premium" if rule.premium_of == "month" else "premium", "")
    rule.capped("", amount.cents, Fraction(premium), given.earlier_in_year, found)
    rule.conclude(found)
    return found


def _given(values: dict[str, Any], name: str, among: str) -> Any:
    if name not in values:
        wanted = "period" if name in ("as_of", "period_start", "period_end") else name
        raise Blocked(f"The formula needs {name}. Give {wanted}{among}.")
    return values[name]
