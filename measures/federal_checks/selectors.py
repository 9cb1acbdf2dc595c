"""Reads of the federal checks that pages, reports and the API share."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from django.db.models import QuerySet
from django.http import Http404

from measures.engine.inputs import Inputs, open_plan_data
from measures.federal_checks import scoring
from measures.federal_checks.models import CheckMonth
from measures.federal_checks.results import CheckResult
from measures.kinds import kind_of
from measures.kinds.base import WHOLE
from measures.scorecards.drill_down import EvidenceRows
from portal.accounts.models import Membership, Plan, State
from portal.periods import Period
from portal.rulebooks import packs
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema.packs import Check


def checks_of(state: State) -> dict[str, Check]:
    """Return the checks that the rulebook in force includes, by key. There may be none."""
    return packs.checks_in(rules_of(state))


def months_for(member: Membership) -> list[Period]:
    """Return the months that have results for the member to see, latest first."""
    months = CheckMonth.visible_to(member).order_by("-month").values_list("month", flat=True)
    return [Period.parse(month) for month in months.distinct()]


def results_for(
    member: Membership,
    *,
    plan: Plan | None = None,
    months: Iterable[Period] | None = None,
    keys: Collection[str] | None = None,
) -> list[CheckResult]:
    """Return the results that the member may see, by month, plan and the pack's own order."""
    records = CheckMonth.visible_to(member)
    return _results(records.filter(plan=plan) if plan else records, months, keys)


def results_of_plans(
    plans: Iterable[Plan],
    *,
    months: Iterable[Period] | None = None,
    keys: Collection[str] | None = None,
) -> list[CheckResult]:
    """Return the same for a job or a report, whose plans were already scoped."""
    return _results(CheckMonth.unscoped.filter(plan__in=plans), months, keys)


def find_result(member: Membership, plan_id: int, month: Period, key: str) -> CheckResult:
    """Return the result, or raise a 404 if it is absent or another tenant's."""
    for result in _results(CheckMonth.visible_to(member).filter(plan=plan_id), [month], [key]):
        return result
    raise Http404


@contextmanager
def open_rows(result: CheckResult) -> Iterator[EvidenceRows | None]:
    """Open the rows behind a result, errors first. `filter(is_error=True)` gives those to fix."""
    record, check = result.record, result.check
    with open_plan_data(Inputs.model_validate(record.inputs), record.rulebook.rules) as data:
        found = kind_of(check.measure).rows_behind(scoring.context_of(data, check, result.month))
        yield EvidenceRows(data.store, found[0], WHOLE) if found else None


def _results(
    records: QuerySet[CheckMonth], months: Iterable[Period] | None, keys: Collection[str] | None
) -> list[CheckResult]:
    if months is not None:
        records = records.filter(month__in=[str(month) for month in months])
    records = records.select_related("plan").prefetch_related("rulebook").defer("inputs")
    found = []
    for record in records.order_by("month", "plan__name", "plan"):
        month = record.span
        found += [
            CheckResult(**record.figures[key], check=check, month=month, record=record)
            for key, check in packs.checks_in(record.rulebook.rules).items()
            if key in record.figures and (keys is None or key in keys)
        ]
    return found
