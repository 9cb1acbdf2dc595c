"""What a worksheet would come to, from figures in the `reported` table.

A `score` folder has no worksheets. This is for it alone: nothing here is ever booked.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from measures.engine import categories
from measures.engine.inputs import Inputs, open_plan_data
from portal.accounts.models import Plan
from portal.periods import Period
from portal.reference_data.models import ReportedFigure
from portal.rulebooks.schema import Rulebook
from portal.wording import dollars
from sanctions.ledger.evaluation import from_worksheets
from sanctions.ledger.evaluation.records import Records
from sanctions.ledger.rules.calculation import Blocked, Calculation
from sanctions.reconciliation import comparisons
from sanctions.reconciliation.actions import cycles
from sanctions.reconciliation.calculation import accuracy, withhold
from sanctions.reconciliation.calculation.premium import basis_of
from sanctions.reconciliation.rules import CycleKind, reconciliation_of

Rows = dict[str, ReportedFigure]
VARIANCES, DAYS_LATE, COST_REPORT = "worksheet.variances", "worksheet.days_late", "cost_report."


def calculation(records: Records, rules: Rulebook, decides: str, year: Period) -> Calculation:
    plan = records.plan
    basis = basis_of(plan, year.start.year, reconciliation_of(rules), decides)
    if basis.missing or basis.premium is None:
        raise Blocked(basis.missing)
    line, premium = basis.line, basis.premium
    reported = ReportedFigure.unscoped.filter(plan=plan, period=str(year)).order_by("pk")
    rows = {row.measure: row for row in reported}
    if decides == "withhold":
        found = _withhold(rules, line, premium, rows)
        found.steps.insert(0, basis.origin)
        return found
    rule = reconciliation_of(rules).accuracy_penalty
    assert rule
    given = _cost_report_rows(plan, year)
    if not any(name.startswith(COST_REPORT) for name in rows):
        if given and _failed_to_file(rules, year, records.as_of):
            return from_worksheets.accuracy_calculation(
                rule, line, premium, accuracy.without_cost_report()
            )
        at_stake = accuracy.penalty(rule, line, premium, None).at_stake
        raise Blocked(
            f"Up to {dollars(at_stake)} depends on the cost report. To calculate it, give "
            f"{COST_REPORT}CATEGORY rows in the reported table."
        )
    composite = _composite(plan, rules, year, records.as_of, rows, given)
    return from_worksheets.accuracy_calculation(rule, line, premium, composite)


def _cost_report_rows(plan: Plan, year: Period) -> set[str]:
    """Return what any of the state's plans reported. A gap beside these is the plan's own."""
    rows = ReportedFigure.unscoped.filter(
        plan__state=plan.state_id, period=str(year), measure__startswith=COST_REPORT
    )
    return set(rows.values_list("measure", flat=True))


def _final_cycle(rules: Rulebook) -> CycleKind:
    return next(k for k in reconciliation_of(rules).cycles.values() if k.decides == "accuracy")


def _failed_to_file(rules: Rulebook, year: Period, as_of: date) -> bool:
    reconciliation = reconciliation_of(rules)
    rule, dates = (
        reconciliation.accuracy_penalty,
        cycles.usual_dates(_final_cycle(rules), year.start.year),
    )
    charged = reconciliation.unreported and rule and rule.without_cost_report == "composite_of_zero"
    return bool(charged) and as_of > dates.get("release_on", as_of)


def _withhold(rules: Rulebook, line: str, premium: Decimal, rows: Rows) -> Calculation:
    rule = reconciliation_of(rules).withhold
    assert rule
    if VARIANCES not in rows:
        held = withhold.withhold(rule, line, premium, withhold.Performance(0, 0, 0)).withheld
        raise Blocked(
            f"{dollars(held)} is withheld, and the amount returned depends on the worksheet. To "
            f"calculate it, give {VARIANCES} and {DAYS_LATE} in the reported table."
        )
    accepted, variances = rows[VARIANCES].numerator, rows[VARIANCES].denominator
    if accepted is None or variances is None or accepted > variances:
        raise Blocked(
            f"{VARIANCES} needs the variances as its denominator, and those of them that the "
            "state accepted as its numerator."
        )
    late = _value(rows, DAYS_LATE)
    if late != int(late):
        raise Blocked(f"{DAYS_LATE} must be a whole number of days.")
    done = withhold.Performance(variances, accepted, int(late))
    return from_worksheets.withhold_calculation(withhold.withhold(rule, line, premium, done), done)


def _composite(
    plan: Plan, rules: Rulebook, year: Period, as_of: date, rows: Rows, given: set[str]
) -> accuracy.Composite:
    reconciliation, titles = reconciliation_of(rules), categories.titles(rules)
    names = {f"{COST_REPORT}{key}{of}" for key in titles for of in ("", ".units")}
    for name in sorted(name for name in rows.keys() - names if name.startswith(COST_REPORT)):
        raise Blocked(f"{name} names no category. Use one of {', '.join(titles)}.")
    cycle = _final_cycle(rules)
    cutoff = min(as_of, cycles.usual_dates(cycle, year.start.year).get("cutoff", as_of))
    with open_plan_data(Inputs.of(plan, cutoff), rules) as data:
        end = cycles.period_end(cycle, year.start.year)
        totals = comparisons.totals_of(data, comparisons.compared_claims(data, year.start, end))
        warnings = comparisons.data_warnings(data, year.start, end)

    def pair(name: str, encounters: Decimal) -> accuracy.Pair:
        """The state accepts only a reconciliation that brings the ratio into range."""
        filed = _value(rows, name) if name in rows else Decimal(0)
        accepted = name in rows and rows[name].designation.lower() == "accepted"
        return filed if accepted else encounters, filed

    assert reconciliation.accuracy_penalty
    with_units, weighed = reconciliation.accuracy_penalty.counts_units(year.start.year), []
    # A folder with no units at all lacks a column. Otherwise, what a plan left out is zero.
    absent_is_zero = reconciliation.unreported and any(name.endswith(".units") for name in given)
    for key, title in titles.items():
        name, own = f"{COST_REPORT}{key}", totals[key][1]
        if with_units and name in rows and _value(rows, name) and not absent_is_zero:
            _value(rows, f"{name}.units")
        paid = pair(name, own.dollars)
        units = pair(f"{name}.units", own.units)
        weighed.append(accuracy.Category(title, paid[1], paid, units, own.dollars))
    found = accuracy.composite(
        reconciliation.range, weighed, with_units=with_units, rules=reconciliation
    )
    return replace(found, warnings=[*found.warnings, *warnings])


def _value(rows: Rows, name: str) -> Decimal:
    value = rows[name].value if name in rows else None
    if value is None or value < 0:
        raise Blocked(f"The reported table needs a row for {name}, with a value of zero or more.")
    return value
