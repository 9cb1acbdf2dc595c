"""What the rulebook's editor shows of a measure: the names that it may use, and its preview."""

from dataclasses import replace

from measures.engine.preview import preview
from measures.kinds import kind_of
from measures.kinds.ratio import names
from measures.models import Result
from measures.scorecards import wording
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.periods import Period
from portal.problems import BadInput
from portal.rulebooks.expressions.vocabulary import CONSTANTS
from portal.rulebooks.language import offerings
from portal.rulebooks.language.offerings import FieldGroup, RulePreview, SampleTable
from portal.rulebooks.schema import Rulebook
from portal.submissions.row_sets.catalog import (
    AT_INTAKE,
    MEASURE_FUNCTIONS,
    ROW_FUNCTIONS,
    ROW_SETS,
)
from portal.wording import figure, standard

_RESULT_HEADINGS = ("For", "Numerator", "Denominator", "Result", "Standard", "Status")


def preview_measure(
    by: Membership, plan: Plan, rules: Rulebook, key: str, period: Period
) -> RulePreview:
    by.require(Permission.RUN_MEASURES, plan)
    measure = rules.measures[key]
    if period.cadence != measure.period:
        own = rules.calendar.period_on(period.end, measure.period)
        message = f"This is measured each {measure.period}. Give one, such as {own.name}."
        raise BadInput.at("preview-period", "wrong_period", message)
    found = preview(plan, rules, key, period, plan.state.today())
    audit.record("encounters.searched", by=by, about=plan)
    suffix = kind_of(measure).suffix
    results = [_row(result, suffix) for result in found.results]
    said = [f"{r.stratum_name or 'All'}: {r.reason}" for r in found.results if r.reason]
    said += (text for r in found.results for text in (r.note, *r.warnings) if text)
    samples = [
        SampleTable(
            page.table.title,
            list(page.table.columns.values()),
            [[row[name] for name in page.table.columns] for row in page.rows],
            page.count,
        )
        for page in found.samples
        if page.rows
    ]
    tables = [SampleTable("Results", _RESULT_HEADINGS, results), *samples]
    return RulePreview(list(dict.fromkeys(said)), tables)


def _row(result: Result, suffix: str) -> list[str]:
    sides = (result.shown_numerator, result.shown_denominator)
    return [
        result.stratum_name or "All",
        *("" if side is None else figure(str(side), "") for side in sides),
        figure(result.value, suffix) if result.value else "No rate",
        (standard(result.bounds, suffix) or "none set").capitalize(),
        wording.verdict_of(result)[0],
    ]


def _offer_names() -> None:
    of_rows = {f"measures:{name}": rows.fields.values() for name, rows in ROW_SETS.items()}
    at_intake = {f"edits:{name}": rows.fields.values() for name, rows in AT_INTAKE.items()}
    offerings.offer_fields(of_rows | at_intake)
    totals = [
        *(
            replace(f, meaning=f"{f.meaning} In numerator, denominator and applies_when.")
            for f in names.TOTALS.values()
        ),
        *(replace(f, meaning=f"{f.meaning} In applies_when.") for f in names.SIDES.values()),
    ]
    of_the_plan = [f for name, f in names.OF_THE_PLAN.items() if name not in CONSTANTS]
    offerings.FIELD_GROUPS += [
        FieldGroup("The period", list(CONSTANTS.values()), frozenset({*of_rows, "money"})),
        FieldGroup("The plan and its totals", [*of_the_plan, *totals], frozenset(of_rows)),
    ]


_offer_names()
offerings.PREVIEWS["measures"] = preview_measure
offerings.CONTEXTUAL_FUNCTIONS["measures"] = frozenset(
    {*ROW_FUNCTIONS, *MEASURE_FUNCTIONS, "term", "reported"}
)
