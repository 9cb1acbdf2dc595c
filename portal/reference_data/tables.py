"""Load the smaller reference tables: plans, providers, contract terms and reported figures."""

import difflib
import re
from collections.abc import Sequence
from decimal import Decimal

from portal.accounts.models import Plan
from portal.formats import limits
from portal.formats.payer_ids import parse_payer_ids
from portal.formats.tables import layouts
from portal.periods import Period, word_for
from portal.problems import BadInput, Problem
from portal.reference_data import snapshots
from portal.reference_data.loading import Load, plan_key
from portal.reference_data.models import ContractTerm, ReportedFigure
from portal.reference_data.written_periods import read_period
from portal.rulebooks import catalog
from portal.rulebooks.models import rules_of
from portal.warehouse import Row

_ENTITY_NOTES = {
    "no_entity_type": "The row has no entity type, so the provider is not known to be a group.",
    "two_entity_types": "An earlier row gives this NPI another entity type. Both rows were kept.",
}


def load_plans(load: Load) -> None:
    load.read_table(layouts.PLANS)
    load.refuse_rows(
        """SELECT place, position, 'plan' AS field, 'An earlier row has the same plan.' AS message
           FROM whole
           QUALIFY row_number() OVER (PARTITION BY ltrim(upper(plan), '0') ORDER BY place, position) > 1
           UNION ALL
           SELECT place, position, 'plan', 'A code can have at most 40 characters, and no slash.'
           FROM whole WHERE length(plan) > 40 OR contains(plan, '/')
           UNION ALL
           SELECT place, position, 'plan', quoted(plan) || ' is not a code. It has no letter or digit.'
           FROM whole WHERE NOT regexp_matches(plan, '[[:alnum:]]')"""
    )
    state = load.source.state
    plans = {plan_key(plan.code): plan for plan in state.plans.all()}
    for row in load.warehouse.rows("FROM whole ORDER BY position"):
        # A plan that arrives in a table is one that the state already has a contract with.
        new = Plan(state=state, code=row["plan"], name=row["plan"], in_production=True)
        plan = plans.get(plan_key(row["plan"]), new)
        plan.name = " ".join((row["name"] or plan.name).split())[:200]
        plan.line_of_business = (row["line_of_business"] or plan.line_of_business)[:40]
        plan.start_date = row["start_date"] or plan.start_date
        try:
            plan.payer_ids = parse_payer_ids(row["payer_ids"] or "") or plan.payer_ids
        except ValueError as error:
            where = f"{row['place']}, row {row['position']}, payer_ids"
            raise BadInput.at(where, "bad_row", str(error)) from error
        load.records.append(plan)


def load_providers(load: Load) -> None:
    load.read_table(layouts.PROVIDERS)
    load.refuse_rows(
        """SELECT place, position, 'npi' AS field,
                  'The row has neither an NPI nor a Medicaid id.' AS message
           FROM whole WHERE npi IS NULL AND medicaid_id IS NULL"""
    )
    _note_odd_npis(load)
    _note_unclear_entities(load)
    _note_undated(load)
    source = load.source
    before = None if source.replaces_all else snapshots.latest("providers", source.state)
    snapshots.attach(load.warehouse, "providers", before)
    query = """
        SELECT * EXCLUDE (place, position) REPLACE (zero_padded(zip_code, 5) AS zip_code) FROM whole
        UNION ALL BY NAME
        FROM providers
        WHERE coalesce(npi, medicaid_id) NOT IN (SELECT coalesce(npi, medicaid_id) FROM whole)"""
    load.records.append(
        snapshots.write(load.warehouse, "providers", query, state=source.state, source=source)
    )


def _note_odd_npis(load: Load) -> None:
    """They load, as a state's list is never spotless. But a plan is marked down for each miss."""
    odd = load.warehouse.rows(
        """SELECT place, position, quoted(npi) AS npi, count(*) OVER () AS rows FROM whole
           WHERE NOT regexp_full_match(npi, '[0-9]{10}') ORDER BY place, position LIMIT 1"""
    )
    for row in odd:
        message = (
            f"{row['npi']} is not an NPI of ten digits, so a claim with the true NPI will not "
            f"match it. Rows like this: {row['rows']:,}."
        )
        load.note("odd_npi", message, f"{row['place']}, row {row['position']}, npi")


def _note_undated(load: Load) -> None:
    """A file with no dates at all needs no note here: each result that turns on them says so."""
    for row in load.warehouse.rows(
        """WITH dated AS (
               SELECT *, coalesce(enrollment_start_date, enrollment_end_date) AS day FROM whole
               QUALIFY count(day) OVER () > 0
                   AND count(day) OVER (PARTITION BY coalesce(npi, medicaid_id)) = 0)
           SELECT place, position, count(*) OVER () AS rows FROM dated
           ORDER BY place, position LIMIT 1"""
    ):
        message = (
            "The provider has no enrollment dates, and so counts as enrolled on every date. "
            f"Rows like this: {row['rows']:,}."
        )
        where = f"{row['place']}, row {row['position']}, enrollment_start_date"
        load.note("undated_provider", message, where)


def _note_unclear_entities(load: Load) -> None:
    """Measures that ask for an individual provider turn on the entity type."""
    for row in load.warehouse.rows(
        """WITH typed AS (
               SELECT place, position, CASE
                   WHEN entity_type IS NULL THEN 'no_entity_type'
                   WHEN npi IS NOT NULL AND entity_type <> first_value(entity_type IGNORE NULLS)
                        OVER (PARTITION BY npi ORDER BY place, position) THEN 'two_entity_types'
                   END AS code
               FROM whole QUALIFY count(entity_type) OVER () > 0)
           SELECT code, min(place) AS place, arg_min(position, (place, position)) AS position,
                  count(*) AS rows
           FROM typed WHERE code IS NOT NULL GROUP BY code ORDER BY code"""
    ):
        where = f"{row['place']}, row {row['position']}, entity_type"
        load.note(
            row["code"], f"{_ENTITY_NOTES[row['code']]} Rows like this: {row['rows']:,}.", where
        )


def load_terms(load: Load) -> None:
    load.read_table(layouts.TERMS)
    load.refuse_rows(
        """SELECT place, position, 'value' AS field, 'A contract term cannot be below zero.' AS message
           FROM whole WHERE value < 0"""
    )
    rows = _by_plan_and_period(load, "term", ["value"])
    _note_mistyped_terms(load, [row for _, _, row in rows])
    load.records += [
        ContractTerm(
            plan=plan, period=period, term=_key(row["term"]), value=row["value"], source=load.source
        )
        for plan, period, row in rows
    ]


def _note_mistyped_terms(load: Load, rows: Sequence[Row]) -> None:
    terms = catalog.terms_of(rules_of(load.source.state)).values()
    spellings = {name: term.name for term in terms for name in (*term.spellings, term.name)}
    firsts = {_key(row["term"]): row for row in reversed(rows)}
    for written, row in list(firsts.items())[-500:]:
        if written in spellings or "." in written:
            continue
        for near in difflib.get_close_matches(written, spellings, n=1, cutoff=0.85):
            message = f'No rule reads "{row["term"][:100]}". Did you mean {spellings[near]}?'
            load.note("unknown_term", message, _where(row, "term"))


def load_reported(load: Load) -> None:
    load.read_table(layouts.REPORTED)
    _note_mistyped_measures(load)
    rows = _by_plan_and_period(
        load, "measure", ["numerator", "denominator", "value", "designation"]
    )
    _note_doubtful_rates(load, [row for _, _, row in rows])
    _note_other_periods(load, rows)
    load.records += [
        ReportedFigure(
            plan=plan,
            period=period,
            measure=_key(row["measure"]),
            numerator=row["numerator"],
            denominator=row["denominator"],
            value=row["value"],
            designation=_designation(row["designation"] or ""),
            source=load.source,
        )
        for plan, period, row in rows
    ]


def _note_doubtful_rates(load: Load, rows: Sequence[Row]) -> None:
    for row in rows:
        if (message := _doubt_about(row)) and len(load.notes) < limits.LISTED_PROBLEMS:
            load.note("doubtful_rate", message, _where(row, "value"))


def _doubt_about(row: Row) -> str | None:
    value, numerator, denominator = row["value"], row["numerator"], row["denominator"]
    if value is None:
        return None
    shown = f"{value.normalize():f}"
    if numerator is not None and denominator:
        # As a share, a percent, or a rate for 1,000 members by month or by year.
        rates = (Decimal(numerator) * per / denominator for per in (1, 100, 1_000, 12_000))
        last_digit = Decimal(1).scaleb(min(value.normalize().as_tuple().exponent, 0))
        if all(abs(rate - value) > last_digit for rate in rates):
            return (
                f"{shown} does not agree with the row's counts, {numerator:,} of {denominator:,}."
            )
    elif 0 < value < 1:
        percent = f"{(value * 100).normalize():f}"
        return f"{shown} was read as it stands. If it means {percent}%, write {percent}."
    return None


def _note_mistyped_measures(load: Load) -> None:
    """Other rules read rows that are no measure's, so only a near miss is worth a word."""
    measures = rules_of(load.source.state).measures
    spellings = {_key(rule.title): key for key, rule in measures.items()} | {k: k for k in measures}
    for row in load.warehouse.rows(
        """SELECT measure, arg_min(place, position) AS place, min(position) AS position
           FROM whole GROUP BY measure ORDER BY position LIMIT 500"""
    ):
        written = _key(row["measure"])
        if written in measures or "." in written.rstrip("."):
            continue
        for near in difflib.get_close_matches(written, spellings, n=1, cutoff=0.85):
            message = (
                f'"{row["measure"][:100]}" is no measure\'s key. Did you mean {spellings[near]}?'
            )
            load.note("unknown_measure", message, f"{row['place']}, row {row['position']}, measure")


def _note_other_periods(load: Load, rows: list[tuple[Plan, str, Row]]) -> None:
    """A figure for 2025 is not read by a measure for FY2025, nor a month's by a weekly one."""
    rules, noted = rules_of(load.source.state), set()
    for _, period, row in rows:
        key = _key(row["measure"])
        if key in noted or not (measure := rules.measures.get(key)):
            continue
        if not Period.parse(period).is_one(measure.period, rules.calendar.year_starts):
            noted.add(key)
            message = (
                f"{key} is measured by the {word_for(measure.period, rules.calendar.year_starts)}, so its "
                f"result does not use a figure for {Period.parse(period).label}."
            )
            load.note("other_period", message, _where(row, "period"))


def _designation(written: str) -> str:
    return "" if written.upper() in ("NULL", "NAN", "NONE", "\\N", "-") else written[:100]


def _key(written: str) -> str:
    return re.sub(r"[\s-]+", "_", written.lower())[:100]


def _where(row: Row, field: str) -> str:
    return f"{row['place']}, row {row['position']}, {field}"


def _by_plan_and_period(
    load: Load, key: str, figures: Sequence[str]
) -> list[tuple[Plan, str, Row]]:
    """Return one row for each plan, period and `key`. Two that differ in `figures` are refused."""
    plans, year_starts = load.plans_named(), rules_of(load.source.state).calendar.year_starts
    found: dict[tuple[Plan, str, str], Row] = {}
    problems = []
    for row in load.warehouse.rows(
        "SELECT *, as_date(period) AS day FROM whole ORDER BY place, position"
    ):
        try:
            period = read_period(row["period"], row["day"], year_starts)
        except ValueError as error:
            problems.append(Problem("bad_row", _where(row, "period"), str(error)))
            continue
        if row["plan"] not in plans:
            continue
        first = found.setdefault((plans[row["plan"]], str(period), _key(row[key])), row)
        for name in [name for name in figures if row[name] != first[name]][:1]:
            earlier = "Row" if first["place"] == row["place"] else f"{first['place']}, row"
            message = (
                f"{earlier} {first['position']} has the same plan, period and {key}, with a "
                f"different {name}. Keep one of the two rows."
            )
            problems.append(Problem("bad_row", _where(row, name), message))
    if problems:
        raise BadInput(*problems[: limits.LISTED_PROBLEMS])
    return [(plan, period, row) for (plan, period, _), row in found.items()]
