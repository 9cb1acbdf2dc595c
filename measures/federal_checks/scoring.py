"""Compute a plan's checks for some months. Nothing here writes to the database."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import cache

from measures.engine import claims, members, scoring
from measures.engine.inputs import Inputs, PlanData, open_plan_data
from measures.federal_checks.results import Figures
from measures.federal_checks.scan import Sums, sums_by_month
from measures.kinds.base import WHOLE, Counts, MeasureContext
from measures.kinds.ratio import change, facts, sources
from measures.kinds.ratio.kind import Ratio
from measures.kinds.ratio.row_sql import RowSql, row_sql
from measures.kinds.ratio.scan import Scanned, Totals
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks import packs
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.schema import Rulebook
from portal.rulebooks.schema.packs import Check
from portal.submissions.models import Submission
from portal.submissions.row_sets.query import RowQuery

# Where a run's inputs keep the facts that all of the checks share.
_SHARED = "federal checks"
_Counted = dict[Period, dict[str, tuple[Counts, Sums]]]


@cache
def _ratios_in(pack: str) -> dict[str, Ratio]:
    return {key: Ratio.of(check.measure) for key, check in packs.pack_named(pack).checks.items()}


def ratios_in(rules: Rulebook) -> dict[str, Ratio]:
    return {key: ratio for pack in rules.include for key, ratio in _ratios_in(pack).items()}


def months_compared(rules: Rulebook) -> int:
    """Return how many months before its own a result can rest on."""
    counts = (
        check.parameters.get("change_from_mean_of") for check in packs.checks_in(rules).values()
    )
    return max(map(int, filter(None, counts)), default=0)


def inputs_for(plan: Plan, as_of: date) -> Inputs:
    """Return all of the plan's inputs. CMS knows nothing of the state's exceptions or deadlines."""
    others = facts.Facts(other_enrollment=facts.enrollment_of_others(plan))
    shared = {_SHARED: {"": others.model_dump(mode="json", exclude_defaults=True)}}
    unused: dict[str, list[int]] = {
        name: [] for name in ("exclusions", "deleted_pends", "correction_orders", "clock_changes")
    }
    return Inputs.of(plan, as_of).model_copy(update={"facts": shared, **unused})


def files_by_month(inputs: Inputs) -> dict[Period, list[int]]:
    """Return the ids of the files by month of receipt. A later verdict goes with its claims."""
    wanted, found = set(inputs.submissions), defaultdict(list)
    files = Submission.unscoped.filter(plan=inputs.plan).order_by("pk")
    for pk, day, judges_again, first_day in files.values_list(
        "pk", "received_on", "judges_again", "again_of__received_on"
    ):
        if pk in wanted:
            found[Period.containing(first_day if judges_again else day, "month")].append(pk)
    return dict(found)


def narrowed_to(months: Iterable[Period], inputs: Inputs, rules: Rulebook) -> Inputs:
    """Return the inputs with only the files that those months' results rest on."""
    back, files = range(months_compared(rules) + 1), files_by_month(inputs)
    reached = {month.shifted(-count) for month in months for count in back}
    ids = sorted(pk for month in reached for pk in files.get(month, ()))
    return inputs.model_copy(update={"submissions": ids})


def context_of(data: PlanData, check: Check, month: Period) -> MeasureContext:
    return MeasureContext(data, check.key, check.measure, month, data.inputs.facts[_SHARED][""])


def compute(
    months: Collection[Period], inputs: Inputs, rules: Rulebook
) -> dict[Period, dict[str, Figures]]:
    """Return each check's figures for each of the months, all of which have begun."""
    checks, ratios = packs.checks_in(rules), ratios_in(rules)
    before = {
        key: {month: change.periods_before(month, ratio.change_from_mean_of) for month in months}
        for key, ratio in ratios.items()
        if ratio.change_from_mean_of
    }
    earlier = {each for of in before.values() for some in of.values() for each in some} - {*months}
    with open_plan_data(inputs, rules, will_confine=True) as data:
        members.counts_on(data, [min(month.end, inputs.as_of) for month in (*months, *earlier)])
        counted = _count(data, checks, months)
        counted |= _count(data, {key: checks[key] for key in before}, earlier)
    found: dict[Period, dict[str, Figures]] = {month: {} for month in months}
    for month, figures in found.items():
        for key, (counts, sums) in counted[month].items():
            if key in before:
                past = {each: counted[each][key][0] for each in before[key][month]}
                counts = change.from_mean(counts, past)
            is_over = inputs.as_of > month.end
            figures[key] = figures_of(checks[key], ratios[key], counts, sums, is_over=is_over)
    return {month: {key: figures[key] for key in checks} for month, figures in found.items()}


def _count(data: PlanData, checks: Mapping[str, Check], months: Collection[Period]) -> _Counted:
    ratios, by_rows = ratios_in(data.rules), defaultdict(list)
    for check in checks.values():
        by_rows[ratios[check.key].rows].append(check)
    counted: _Counted = {month: {} for month in months}
    for some in by_rows.values() if months else ():
        sqls, found = _scan(data, some, ratios, months)
        for check in some:
            ratio, sql = ratios[check.key], sqls[check.key]
            is_plain = _is_plain(ratio, sql)
            for month in months:
                sums = found.get(month.end, {}).get(check.key) or Sums()
                if is_plain:
                    counts = ratio.tally(sums.numerator, sums.rows)
                else:
                    scanned = Scanned(sql, {WHOLE: Totals(sums.rows, sums.numerator)})
                    counts = ratio.counts_from(context_of(data, check, month), scanned)
                counted[month][check.key] = counts, sums
    return counted


def _scan(
    data: PlanData, checks: list[Check], ratios: Mapping[str, Ratio], months: Collection[Period]
) -> tuple[dict[str, RowSql], dict[date, dict[str, Sums]]]:
    first, last = min(months), max(months)
    question = ratios[checks[0].key].question_of(context_of(data, checks[0], first))
    # No check reads an encounter's history. Only a claim that came with no type needs that join.
    has_untyped = data.rows("SELECT 1 FROM received WHERE claim_type IS NULL LIMIT 1")
    table = claims.sendings(data) if has_untyped else "received"
    query = RowQuery(sources.source_of(data, table, tuple), question.rule.rows, question.given)
    start, end = (query.generator.parameter(day, "DATE") for day in (first.start, last.end))
    query.narrow(f"c.received_on BETWEEN {start} AND {end}")
    by_numerator: dict[Node | None, RowSql] = {}
    sqls = {}
    for check in checks:
        rule = ratios[check.key].rule
        if rule.numerator not in by_numerator:
            alone = replace(question, rule=replace(rule, where=None))
            by_numerator[rule.numerator] = row_sql(alone, query)
        sqls[check.key] = by_numerator[rule.numerator]
    days = (file.received_on for file in data.store.submissions.values())
    if not any(first.start <= day <= last.end for day in days):
        return sqls, {}
    return sqls, sums_by_month(data.warehouse, query, {key: ratios[key].rule for key in sqls})


def _is_plain(ratio: Ratio, sql: RowSql) -> bool:
    """Return whether its two sums say it all, which spares most checks the ratio's slower steps."""
    rule = ratio.rule
    has_notes = sql.unlisted or sql.unjudged or rule.names("provider_enrolled")
    is_whole = sql.numerator.unit == 1
    return (
        is_whole
        and rule.is_over("rows")
        and not (has_notes or rule.total_numerator or rule.applies_when)
    )


def figures_of(check: Check, ratio: Ratio, counts: Counts, sums: Sums, *, is_over: bool) -> Figures:
    figures = Figures(counts.numerator, counts.denominator, reason=counts.reason, note=counts.note)
    if counts.value is None:
        return figures
    shown = scoring.shown(counts.value, check, check.bounds)
    figures = replace(figures, exact=str(counts.value), value=f"{shown:f}")
    if counts.reason:
        return figures
    within, rule = scoring.passes(counts.value, check, check.bounds), ratio.rule
    if not (within or is_over) and rule.grows:
        return replace(figures, reason="The month is not over, so it is too early to tell.")
    errors = stopped = 0
    if len(check.bounds) == 1 and rule.is_over("rows") and rule.counts_rows:
        errors, stopped = sums.numerator, sums.stopped_numerator
        if "at_least" in check.bounds:
            errors, stopped = sums.rows - errors, sums.stopped_rows - stopped
    return replace(figures, within_range=within, errors=errors, stopped=stopped)
