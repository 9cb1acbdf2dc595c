"""What a formula gives, through `calc`, which needs no database."""

from decimal import Decimal

import pytest

from portal.problems import BadInput
from portal.rulebooks.calculations import calculate
from sanctions.ledger.rules import money_rules
from sanctions.ledger.rules.given_facts import Given, GivenFacts
from tests.sanctions.ledger.formula.given import applied, owed, result, rules_with, with_formula
from tests.support.cookbook import cookbook_rules

# Three misses, in two measures and two populations. The fourth result is met.
MIXED = [
    result(80, "a", "ABD", numerator=8, denominator=10),
    result(70, "a", "CFC", numerator=70, denominator=100),
    result(85, "b", "CFC", numerator=17, denominator=20),
    result(95, "b", "KIDS", numerator=190, denominator=200),
]


def by_quarter(*values, **more):
    """Results that end with 2016Q4. "absent" is a quarter with none."""
    quarters = [f"{year}Q{quarter}" for year in (2015, 2016) for quarter in range(1, 5)]
    pairs = zip(quarters[-len(values) :], values, strict=True)
    return [result(value, period=period, **more) for period, value in pairs if value != "absent"]


@pytest.mark.parametrize(
    ("per", "applies", "times"),
    [
        ("result", "on_a_miss", 3),
        ("measure", "on_a_miss", 2),
        ("stratum", "on_a_miss", 2),
        ("period", "on_a_miss", 1),
        ("result", "always", 4),
        ("measure", "always", 2),
        ("stratum", "always", 3),
        ("period", "always", 1),
    ],
)
def test_it_is_charged_once_for_each_group(per, applies, times):
    assert owed(rules_with("100", per=per, applies=applies), *MIXED) == 100 * times


@pytest.mark.parametrize(
    ("amount", "settings", "expected"),
    [
        ("standard - value", {}, 10 + 20 + 5),
        ("standard - value", {"per": "measure"}, 20 + 5),
        ("standard - value", {"per": "stratum"}, 10 + 20),
        ("standard - value", {"per": "period"}, 20),
        ("standard - value", {"applies": "always"}, 10 + 20 + 5 - 5),
        ("denominator - numerator", {"per": "period"}, 2 + 30 + 3),
        ("denominator - numerator", {"per": "period", "applies": "always"}, 2 + 30 + 3 + 10),
        ("misses * misses", {"per": "stratum"}, 1 + 4),
        ("case measure when 'a' then 10 else 1 end", {}, 21),
        ("case when stratum = 'CFC' then 10 end", {"per": "stratum"}, 10),
        ("case when missed then 7 else -1 end", {"applies": "always"}, 20),
        ("days_between(period_start, period_end) + 1", {"per": "period"}, 92),
        # December 26 was a holiday.
        ("business_days_between(period_end - 7, period_end)", {"per": "period"}, 4),
    ],
)
def test_what_the_names_mean(amount, settings, expected):
    assert owed(rules_with(amount, **settings), *MIXED) == expected


@pytest.mark.parametrize(("value", "standard"), [(5, 10), (25, 20)])
def test_the_standard_of_a_range_is_the_end_that_was_passed(value, standard):
    rules = rules_with("standard", standard={"at_least": "10", "at_most": "20"})

    assert owed(rules, result(value)) == standard


@pytest.mark.parametrize(
    ("values", "in_a_row", "so_far"),
    [
        ([80], 1, 1),
        ([80, 80, 80, 80, 80], 5, 5),
        ([80, 95, 80, 80], 2, 3),
        ([80, None, 80], 1, 2),
        ([80, "absent", 80], 1, 2),
        ([80, 80, 95], 0, 2),
    ],
)
def test_earlier_misses_are_counted(values, in_a_row, so_far):
    rules = rules_with("100 * misses_in_a_row + misses_so_far", applies="always")

    assert owed(rules, *by_quarter(*values)) == 100 * in_a_row + so_far


@pytest.mark.parametrize(
    ("per", "run"), [("result", 1), ("measure", 2), ("stratum", 1), ("period", 3)]
)
def test_a_run_of_misses_belongs_to_its_group(per, run):
    results = [
        result(80, "b", "CFC", "2016Q2"),
        result(80, "a", "ABD", "2016Q3"),
        result(95, "a", "CFC", "2016Q3"),
        result(80, "a", "CFC", "2016Q4"),
    ]

    assert owed(rules_with("misses_in_a_row", per=per), *results) == run


def test_a_fine_can_also_count_each_population_once():
    def as_a_fine(document):
        with_formula("", per="stratum", kind="fine", amounts=["100"])(document)
        del document["money"]["fee"]["amount"]

    rules = cookbook_rules(change=as_a_fine)
    facts = GivenFacts(rules, Given(period="2016Q4", results=MIXED))

    assert money_rules(rules)["fee"].assess(facts, facts.period).amount == -200


def test_misses_from_before_the_rule_starts_are_not_counted():
    rules = rules_with("misses_so_far", starts="2016-07-01")

    assert owed(rules, *by_quarter(80, 80, 80, 80)) == 2


def test_a_run_of_weeks_crosses_the_new_year():
    weeks = [result(80, period=week) for week in ("2015-W52", "2015-W53", "2016-W01")]

    assert owed(rules_with("misses_in_a_row", each="week"), *weeks, period="2016-W01") == 3


@pytest.mark.parametrize(
    ("amount", "expected"),
    [("premium", 300), ("monthly_premium", 100), ("term('premium')", 300), ("term('Fee Rate')", 7)],
)
def test_a_premium_is_a_total_and_any_other_term_holds_for_each_part(amount, expected):
    terms = {"premium": 1200, "fee_rate": 7}

    assert owed(rules_with(amount), result(80), terms=terms) == expected


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"most": "2500"}, 2500),
        ({"most": "3000"}, 3000),
        ({"most_percent": "1"}, 1500),
        ({"most_percent": "1", "premium_of": "month"}, 500),
        ({"most": "1500", "caps_apply_to": "each", "per": "measure"}, 1500 + 1000),
    ],
)
def test_a_period_has_its_caps(settings, expected):
    rules = rules_with("1000 * misses", **settings)

    assert owed(rules, *MIXED, terms={"premium": 600_000}) == expected


@pytest.mark.parametrize(("year_starts", "expected"), [(1, 0), (4, 500), (7, 1000)])
def test_the_yearly_cap_follows_the_contracts_year(year_starts, expected):
    rules = rules_with("1000", most_a_year="2500", year_starts=year_starts)

    assert owed(rules, *by_quarter(80, 80, 80, 80)) == expected


def test_an_amount_below_zero_is_an_incentive():
    found = applied(rules_with("-250.005", applies="always"), result(95))

    assert [(line["kind"], line["amount"]) for line in found["lines"]] == [
        ("incentive", Decimal("250.01"))
    ]


@pytest.mark.parametrize(("amount", "expected"), [("100", 100), ("value", 0)])
def test_always_needs_a_scored_result_only_if_the_formula_reads_one(amount, expected):
    assert owed(rules_with(amount, applies="always"), result(None), result(None, "b")) == expected


def test_a_withhold_is_returned_where_nothing_is_forfeited():
    rules = rules_with("case when missed then withheld end", withheld="500", applies="always")
    found = applied(rules, result(80), result(None, "b"))

    assert [(line["kind"], line["label"], line["amount"]) for line in found["lines"]] == [
        ("withhold", "A", -500),
        ("withhold_return", "A", 0),
        ("withhold", "B", -500),
        ("withhold_return", "B", 500),
    ]


@pytest.mark.parametrize(
    ("amount", "settings", "message"),
    [
        ("term('admin_revenue')", {}, "contract term admin_revenue"),
        ("coalesce(term('admin_revenue'), 0)", {}, "contract term admin_revenue"),
        ("reported('claims_paid')", {}, "reported figure claims_paid"),
        ("premium", {}, "contract term premium"),
        ("numerator", {}, "A has no numerator"),
        ("previous_value", {}, "no result for Q3 2016"),
        ("least(25000, 1 / (misses - 1))", {}, "divides by"),
        ("1 + case when value > 85 then 1 end", {}, 'no "else"'),
        ("999999999999999 * value", {}, "too large"),
        ("101", {"withheld": "100"}, r"only \$100.00 is withheld"),
    ],
)
def test_what_is_missing_blocks_the_amount_and_is_named(amount, settings, message):
    with pytest.raises(BadInput, match=message):
        applied(rules_with(amount, **settings), result(80))


@pytest.mark.parametrize(
    "amount", ["case when value < 50 then term('x') else 5 end", "coalesce(1 / (misses - 1), 5)"]
)
def test_what_the_answer_does_not_turn_on_blocks_nothing(amount):
    assert owed(rules_with(amount), result(80)) == 5


def test_the_calculation_is_shown_step_by_step():
    amount = """case when misses_in_a_row = 1 then 0
                else least(25000, greatest(2000, 0.02 * term('admin_revenue'))) end"""
    found = applied(rules_with(amount), *by_quarter(95, 80, 85), terms={"admin_revenue": 400_000})

    assert found["steps"] == [
        "A is missed, at 85 against a standard of at least 90.",
        "Misses in a row: 2 (Q3 2016, Q4 2016). Before that, Q2 2016 was met.",
        "Test whether the number of misses in a row (2) is 1: no.",
        "0.02 \N{MULTIPLICATION SIGN} the contract term admin_revenue (400,000) = 8,000.",
        "The greatest of 2,000 and 8,000 is 8,000.",
        "The least of 25,000 and 8,000 is 8,000.",
        "A costs $8,000.00.",
        "In all, the plan owes $8,000.00.",
    ]


def test_calc_takes_the_values_of_the_names_in_place_of_results():
    rules = rules_with("misses_in_a_row * 0.01 * premium + term('x')", most="250")
    given = {"misses_in_a_row": 2, "premium": 10_000, "terms": {"x": 5}}

    assert calculate(rules, "formula", given)["amount"] == -205
    assert calculate(rules, "fee", given | {"misses_in_a_row": 3})["amount"] == -250
    with pytest.raises(BadInput, match="needs premium"):
        calculate(rules, "fee", {"misses_in_a_row": 2})
    with pytest.raises(BadInput, match="not both"):
        applied(rules, result(80), premium=5)


@pytest.mark.parametrize(
    ("amount", "settings", "message"),
    [
        ("0.02 * premum", {}, r'money.fee.amount.*character 8.*nearest is "premium"'),
        ("value < 5", {}, "a number is needed"),
        ("case when measure = 'c' then 1 end", {}, "measure is never 'c'"),
        ("case when stratum = 'x' then 1 end", {"per": "period"}, "one value only"),
        ("value", {"measures": [], "applies": "always"}, "no meaning without `measures`"),
        ("5", {"measures": []}, "applies: always"),
        ("5", {"measures": ["aa"]}, 'not a measure.*nearest is "a"'),
        ("5", {"period": "month"}, "cannot be shorter"),
        ("withheld", {}, "Give that sum"),
        ("5", {"withheld": "withheld"}, "cannot name itself"),
        ("5", {"late_with": ["answer"]}, "does not use it"),
        ("state_total(days_late)", {"per": "late_item"}, "cannot have"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(amount, settings, message):
    with pytest.raises(BadInput, match=message):
        rules_with(amount, **settings)
