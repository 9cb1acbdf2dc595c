"""Compare a plan's encounters with its cost report."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from django.db import transaction

from measures.engine import categories, completeness, members
from measures.engine.claims import stay_bills
from measures.engine.inputs import Inputs, PlanData, open_plan_data, sql
from portal import jobs, storage
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.periods import Period
from portal.problems import Conflict
from portal.rulebooks.deadlines import days_off
from portal.submissions import store
from portal.submissions.models import Submission
from sanctions.reconciliation.actions.cost_reports import Filing, categories_of, filing_of
from sanctions.reconciliation.calculation.tables import Comparison, Figures, Row
from sanctions.reconciliation.models import Worksheet
from sanctions.reconciliation.rules import DEADLINE, reconciliation_of
from sanctions.reconciliation.todos import save_with_todos

CLAIMS_FORMAT = 1
Status = Worksheet.Status


def lane_of(plan_id: int) -> str:
    return f"worksheets:{plan_id}"


def latest_filing(worksheet: Worksheet) -> Filing:
    report = worksheet.cost_reports.last()
    if report is None:
        raise Conflict(f"{worksheet.plan} has not filed its cost report.")
    filing = filing_of(report)
    if not {row.category for row in filing.rows} <= set(categories_of(worksheet)):
        raise Conflict(
            f"The cost report of {worksheet.plan} has a category that the rulebook has since "
            "dropped. The plan must file it again."
        )
    return filing


@contextmanager
def open_compared(worksheet: Worksheet) -> Iterator[tuple[PlanData, str]]:
    """The plan's data at the cut-off, and the table of compared_claims.sql."""
    plan, cycle = worksheet.plan, worksheet.cycle
    inputs = Inputs.of(plan, cycle.cutoff)
    # A claim that came in time counts even if the state enrolled its member after the cut-off.
    in_time = store.received_by(plan, cycle.cutoff, plan.state.today())
    inputs.submissions = list(in_time.values_list("pk", flat=True))
    with open_plan_data(inputs, cycle.governing.rules) as data:
        yield data, compared_claims(data, cycle.start, cycle.end)


def compared_claims(data: PlanData, start: date, end: date) -> str:
    mapping = categories.mapping_of(data.rules).categories
    categorized = categories.categorized(data, start, end)
    path = Path(__file__).with_name("compared_claims.sql")
    return data.table(
        sql(path, categorized=categorized, stay_bills=stay_bills(data)),
        keys=list(mapping),
        countings=[category.counting for category in mapping.values()],
        count_denied=reconciliation_of(data.rules).encounters.count_denied,
    )


def totals_of(data: PlanData, claims: str) -> dict[str, tuple[int, Figures]]:
    """Each category's number of claims and its figures. One with no claims has zeros."""
    summed = data.warehouse.rows(
        f"""SELECT category, count(*) AS claims, sum(dollars) AS dollars, sum(units) AS units
            FROM {claims} GROUP BY category"""
    )
    return dict.fromkeys(categories.titles(data.rules), (0, Figures())) | {
        row["category"]: (row["claims"], Figures(dollars=row["dollars"], units=row["units"]))
        for row in summed
    }


def data_warnings(data: PlanData, start: date, end: date) -> list[str]:
    """Return the signs that claims are missing. Holding some back can bring a ratio into range."""
    year = Period.containing(start, "year")
    parts = [year] if year.end == end else [q for q in year.parts("quarter") if q.end <= end]
    return [warning for part in parts for warning in completeness.warnings(data, part)]


def _table_a(worksheet: Worksheet, data: PlanData, claims: str) -> Comparison:
    filing, cycle, totals = latest_filing(worksheet), worksheet.cycle, totals_of(data, claims)
    rows = tuple(
        Row(
            key=key,
            title=category.title,
            unit=category.unit,
            claims=totals[key][0],
            member_months=filing.member_months(key),
            encounter=totals[key][1],
            cost_report=filing.figures(key),
        )
        for key, category in categories_of(worksheet).items()
    )
    months = members.member_months(data, cycle.start, cycle.end)
    return Comparison(
        rows=rows,
        member_months=data.warehouse.value(f"SELECT count(*) FROM {months}"),
        warnings=tuple(data_warnings(data, cycle.start, cycle.end)),
    )


def preview(*, worksheet: Worksheet, by: Membership) -> Comparison:
    """Table A as it would be released now. Nothing is stored, and no clock starts."""
    by.require(Permission.RUN_MEASURES, worksheet)
    worksheet.must_be(Status.READY)
    with open_compared(worksheet) as (data, claims):
        return _table_a(worksheet, data, claims)


def give_up(worksheet_id: int) -> None:
    worksheet = Worksheet.unscoped.get(pk=worksheet_id).locked()
    if worksheet.status == Status.COMPARING:
        worksheet.failure = (
            "Planwatch could not finish the comparison, and the plan's clock has not started. "
            "Release it again, or contact your Planwatch operator."
        )
        save_with_todos(worksheet, Status.READY)
        audit.record("worksheet.release_failed", by=None, about=worksheet)


def compare(worksheet_id: int) -> None:
    """The plan's days run from when it can see the comparison, not from when it was queued."""
    worksheet = Worksheet.unscoped.get(pk=worksheet_id)
    if worksheet.status != Status.COMPARING:
        return
    plan, cycle = worksheet.plan, worksheet.cycle
    in_time = Submission.unscoped.filter(plan=plan, received_on__lte=cycle.cutoff)
    if in_time.filter(status__in=Submission.UNFINISHED).exists():
        raise jobs.NotYet
    with open_compared(worksheet) as (data, claims):
        table_a = _table_a(worksheet, data, claims)
        path = data.warehouse.scratch / "claims.parquet"
        data.warehouse.save(f"FROM {claims} ORDER BY category", path, format_version=CLAIMS_FORMAT)
        stored = storage.keep_file(plan.state_id, "comparisons", path)
    with transaction.atomic():
        worksheet = worksheet.locked()
        if worksheet.status != Status.COMPARING:
            return
        worksheet.table_a = table_a.model_dump(mode="json")
        worksheet.inputs, worksheet.claims_file = data.inputs.model_dump(mode="json"), stored.key
        worksheet.released_on = today = plan.state.today()
        worksheet.due = cycle.governing.rules.deadlines[DEADLINE].after(today, days_off(plan.state))
        save_with_todos(worksheet, Status.OPEN)
        audit.record("worksheet.released", by=None, about=worksheet, due=worksheet.due)
