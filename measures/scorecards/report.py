"""What `planwatch score` prints."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from django.db.models import Sum

from measures.engine import runs
from portal.accounts.models import Plan, State
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.submissions import store

# The parts that turn results into money add theirs here. Each gives one plan's amounts.
money_sources: list[Callable[[Plan, Period, date], list[dict[str, Any]]]] = []
# Likewise for a part that gives several of a plan's `SECTIONS` from one evaluation.
Sections = dict[str, list[dict[str, Any]]]
section_sources: list[Callable[[Plan, Period, date], Sections]] = []
# Amounts; sanctions with no money, such as an enrollment freeze; and what could not be worked out.
SECTIONS = ("money", "restrictions", "blocked")
# Each is given a plan's results, and returns them with the checks of the rulebook's packs.
Results = list[dict[str, Any]]
check_sources: list[Callable[[Plan, Period, date, Results], Results]] = []


def score(
    state: State, period: Period, as_of: date, *, with_checks: bool = False
) -> dict[str, Any]:
    rules = rules_of(state)
    plans = [_score_plan(plan, period, as_of) for plan in state.plans.order_by("pk")]
    # Money comes after every plan's results, since a rule may compare plans.
    for plan, report in zip(state.plans.order_by("pk"), plans, strict=True):
        for add_checks in check_sources if with_checks else ():
            report["results"] = add_checks(plan, period, as_of, report["results"])
        given = [source(plan, period, as_of) for source in section_sources]
        given += [{"money": source(plan, period, as_of)} for source in money_sources]
        for name in SECTIONS:
            report[name] = [row for sections in given for row in sections.get(name, ())]
    return {
        "rulebook": rules.key,
        "period": period.name,
        "as_of": as_of.isoformat(),
        "plans": plans,
    }


def _score_plan(plan: Plan, period: Period, as_of: date) -> dict[str, Any]:
    # Every process loads this module, and the REST framework is a sixth of its start-up.
    from measures.serializers import ResultSerializer

    results = [
        result
        for card in runs.cards_for(period, rules_of(plan.state))
        for result in runs.run_scorecard(plan, card, as_of).results.all()
        if period.covers(result.span)
    ]
    outcomes = {name: Sum(name, default=0) for name in ("accepted", "pended", "rejected")}
    return {
        "plan": plan.code,
        "encounters": store.counted(plan, as_of).filter(judges_again=False).aggregate(**outcomes),
        "results": [
            {name: value for name, value in row.items() if name != "id"}
            for row in ResultSerializer(results, many=True).data
        ],
    }


def _is_listed(result: dict[str, Any]) -> bool:
    """A check that is only monitored is listed if it is outside its range."""
    is_judged = result["status"] in ("met", "not_met")
    return "check_id" not in result or is_judged or result["within_range"] is False


def _cell(result: dict[str, Any], column: str) -> str:
    if column == "status" and result[column] == "reporting_only" and "check_id" in result:
        return "outside CMS's range"
    if column == "status" and result["too_early"]:
        return f"{result[column]} so far"
    return "" if result[column] is None else str(result[column])


def in_words(report: dict[str, Any]) -> Iterator[str]:
    yield f"Rulebook {report['rulebook']}, {report['period']}, as of {report['as_of']}"
    for plan in report["plans"]:
        counts = ", ".join(f"{count:,} {name}" for name, count in plan["encounters"].items())
        yield f"\nPlan {plan['plan']}: {counts}"
        columns = (
            "measure",
            "period",
            "stratum",
            "numerator",
            "denominator",
            "value",
            "standard",
            "status",
        )
        checks = [result for result in plan["results"] if "check_id" in result]
        rows = [
            columns,
            *(
                [_cell(each, column) for column in columns]
                for each in plan["results"]
                if _is_listed(each)
            ),
        ]
        widths = [max(len(row[index]) for row in rows) for index in range(len(columns))]
        for row in rows:
            cells = (
                cell.rjust(width) if 3 <= index <= 6 else cell.ljust(width)
                for index, (cell, width) in enumerate(zip(row, widths, strict=True))
            )
            yield "  " + "  ".join(cells).rstrip()
        if checks:
            inside, outside = (
                sum(each["within_range"] is side for each in checks) for side in (True, False)
            )
            yield (
                f"  Federal checks: {inside:,} results are within CMS's range and {outside:,} are "
                "outside it. --json lists them all."
            )
        for warning in dict.fromkeys(w for result in plan["results"] for w in result["warnings"]):
            yield f"  Warning: {warning}"
        for amount in plan["money"]:
            yield f"  {amount['rule']} {amount['period']}: {amount['amount']}"
        for row in plan.get("restrictions", ()):
            pace = "" if row["imposed"] else " (on the plan's present pace)"
            yield f"  {row['rule']} {row['period']}{pace}: {row['imposes']}"
        for row in plan.get("blocked", ()):
            yield f"  {row['rule']} {row['period']}: no amount. {row['reason']}"
