"""The amounts that `planwatch score` prints: what each rule gives on provisional results."""

import sys
from collections.abc import Collection
from datetime import date
from functools import cached_property
from typing import Any

from measures.engine import runs
from measures.scorecards import report
from portal.accounts.models import Plan
from portal.periods import Period
from portal.reference_data import figures
from portal.reference_data.models import ReportedFigure
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from portal.submissions import store
from sanctions.ledger.evaluation import evaluate, from_figures
from sanctions.ledger.evaluation.records import Card, Records
from sanctions.ledger.rules.base import Duty, Late
from sanctions.ledger.rules.calculation import Blocked
from sanctions.ledger.rules.given_facts import given_days_late
from sanctions.ledger.rules.worksheets import FromWorksheet

DAYS_LATE = "days_late"


class FolderRecords(Records):
    """A rule may look back to periods that were not asked for, so cards are run as it needs them."""

    def __init__(self, plan: Plan, as_of: date, asked: Period) -> None:
        super().__init__(plan, as_of, lambda card: Card.of(runs.run_scorecard(plan, card, as_of)))
        self.asked = asked

    def like(self, plan: Plan) -> Records:
        return FolderRecords(plan, self.as_of, self.asked)

    @cached_property
    def first_day(self) -> date:
        """The start of the first year in which the folder has encounters or figures of the plan.

        An earlier year would be missed only because the folder leaves its encounters out.
        """
        files = store.counted(self.plan, self.as_of)
        written = [month for file in files for month in file.months]
        written += ReportedFigure.unscoped.filter(plan=self.plan).values_list("period", flat=True)
        days = [Period.parse(each).start for each in written] + [f.received_on for f in files]
        first = min([self.asked.start, *days])
        return rules_of(self.plan.state).calendar.period_on(first, "year").start

    def late_items(
        self, period: Period, duties: Collection[Duty], measures: Collection[str], stratum: str
    ) -> list[Late]:
        row = figures.reported(self.plan, DAYS_LATE, period)
        if row is None or row.value is None or row.value not in range(period.days + 1):
            raise Blocked(
                "A folder holds no notices, CAPs or filings. To calculate it, give the whole days "
                f"late in {period.label} as a {DAYS_LATE} row in the reported table."
            )
        return given_days_late(int(row.value), period)


def amounts(plan: Plan, period: Period, as_of: date) -> list[dict[str, Any]]:
    return sections(plan, period, as_of)["money"]


def sections(plan: Plan, period: Period, as_of: date) -> report.Sections:
    """Return the plan's amounts, the restrictions that it is heading for, and what is blocked."""
    records, rules = FolderRecords(plan, as_of, period), rules_of(plan.state)
    rows: report.Sections = {name: [] for name in report.SECTIONS}
    for found in evaluate.within(records, rules, period):
        if found.idle and isinstance(found.rule, FromWorksheet):
            try:
                calculation = from_figures.calculation(
                    records, rules, found.rule.decides, found.period
                )
                found.calculation, found.blocked = calculation, ""
            except Blocked as missing:
                found.blocked = str(missing)
        where = f"plan {plan.code}, {found.key}, {found.period.name}"
        if found.lacks_terms and not found.blocked:
            print(f"Note: only an estimate for {where}: {found.unfinished}", file=sys.stderr)
        for warning in found.calculation.warnings:
            print(f"Warning for {where}: {warning}", file=sys.stderr)
        if found.calculation.warnings and found.rule.confirm_warnings:
            note = "a reviewer must confirm the warnings before any money moves."
            print(f"Note: {where}: {note}", file=sys.stderr)
        if found.blocked:
            print(f"Note: no amount for {where}: {found.blocked}", file=sys.stderr)
            for step in found.calculation.state_steps:
                print(f"Note: {where}: {step}", file=sys.stderr)
            row = {"rule": found.key, "period": found.period.name, "reason": found.blocked}
            rows["blocked"].append(row | {"warnings": found.calculation.warnings})
        elif found.rule.nature != "non_monetary":
            rows["money"].append(_row(records, rules, found))
        elif found.calculation.restriction:
            rows["restrictions"].append(_row(records, rules, found))
    return rows


def _row(records: Records, rules: Rulebook, found: evaluate.Evaluation) -> dict[str, Any]:
    charged = evaluate.settled_part(records, rules, found) if found.running else found.calculation
    row = {
        "rule": found.key,
        "period": found.period.name,
        "settled": not found.running,
        "warnings": found.calculation.warnings,
    }
    if found.rule.nature == "non_monetary":
        return row | {
            "imposes": found.calculation.restriction,
            "imposed": bool(charged.restriction),
            "steps": found.calculation.steps,
        }
    return row | {
        "amount": f"{charged.amount:f}",
        "estimate": f"{found.calculation.amount:f}",
        **charged.model_dump(mode="json", include={"lines", "steps", "state_steps"}),
    }


report.section_sources.append(sections)
