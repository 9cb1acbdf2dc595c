"""How often each key field is filled in, and how often what is there is valid."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from measures.validation_reports.content import Section, count, percent, share, text
from measures.validation_reports.sections.context import ENCOUNTER_TYPES, PlanReview
from portal.reference_data import code_lists
from portal.reference_data.code_lists.editions import CodeLists
from portal.submissions.adjudication import plausibility
from portal.submissions.row_sets.code_tests import is_valid_npi
from portal.wording import counted

_EVERY = tuple(ENCOUNTER_TYPES)
_STAYS = ("inpatient", "long_term_care")
_FACILITY = (*_STAYS, "outpatient")
_OFFICE = ("professional", "dental")
_PHARMACY = ("pharmacy",)
# A field is called out in the summary if less than this share is filled in, or valid.
_LOW = 95


@dataclass(frozen=True)
class _Field:
    name: str
    # Over the claim `c`, or else the line `l`.
    sql: str
    types: tuple[str, ...]
    # Whether many sound claims leave it blank.
    is_optional: bool = False


_OF_A_CLAIM = (
    _Field("Date of birth", "c.birth_date", _EVERY),
    _Field("Billing provider", "c.billing_npi", _EVERY),
    _Field("Billing taxonomy", "c.taxonomy", (*_FACILITY, *_OFFICE), is_optional=True),
    _Field("Charge", "c.charge", _EVERY),
    _Field("Paid amount", "c.paid", _EVERY),
    _Field("Paid date", "c.paid_date", _EVERY),
    _Field("Principal diagnosis", "c.primary_diagnosis", (*_FACILITY, "professional")),
    _Field("Second diagnosis", "c.other_diagnoses[1]", (*_FACILITY, "professional"), True),
    _Field("Type of bill", "c.bill_type", _FACILITY),
    _Field("Admission date", "c.admission_date", _STAYS),
    _Field("Discharge status", "c.disposition", _STAYS),
    _Field("DRG", "c.drg", ("inpatient",), is_optional=True),
    _Field("ICD procedure", "c.procedures[1]", ("inpatient",), is_optional=True),
)
_OF_A_LINE = (
    _Field("Revenue code", "l.revenue_code", _FACILITY),
    _Field("Procedure code", "l.hcpcs", _OFFICE),
    _Field("Place of service", "l.place_of_service", _OFFICE),
    _Field("Units or quantity", "l.units", _EVERY),
    _Field("Drug code (NDC)", "l.ndc", _PHARMACY),
    _Field("Days' supply", "l.days_supply", _PHARMACY),
    _Field("Prescriber", "l.prescriber_npi", _PHARMACY),
)
_SYSTEMS = {
    "diagnosis": "Diagnoses",
    "procedure": "ICD procedures",
    "hcpcs": "Procedure codes",
    "revenue": "Revenue codes",
    "place_of_service": "Places of service",
    "ndc": "Drug codes",
    "adjustment_reason": "Adjustment reasons",
    "taxonomy": "Taxonomy codes",
    "billing": "Billing providers",
    "rendering": "Rendering providers",
    "prescribing": "Prescribers",
}
_VALIDITY = (
    text("encounter_type", "Encounter type"),
    text("field", "Field"),
    count("given", "Values given"),
    count("valid", "Valid"),
    count("invalid", "Not valid"),
    percent("invalid_share", "Share not valid"),
    count("unchecked", "No list to check by"),
)
# By encounter type, field and verdict.
_Tally = Counter[tuple[str, str, str]]


def sections(review: PlanReview) -> list[Section]:
    # The edits on codes read these two names.
    review.data.warehouse.run(
        f"""CREATE VIEW claims AS SELECT *, encounter AS n, 0 AS position FROM {review.live};
            CREATE VIEW sent_lines AS SELECT *, encounter AS n, 0 AS position FROM received_lines"""
    )
    return [_completeness(review), _validity(review)]


def _completeness(review: PlanReview) -> Section:
    rows, low = [], []
    for unit, tables, listed in (
        ("Encounters", "claims c", _OF_A_CLAIM),
        ("Lines", "claims c JOIN sent_lines l USING (n)", _OF_A_LINE),
    ):
        filled = ", ".join(f"count({field.sql})" for field in listed)
        query = f"SELECT encounter_type, count(*) AS rows, [{filled}] AS filled FROM {tables} GROUP BY 1"
        found = {row["encounter_type"]: row for row in review.data.rows(query)}
        for place, field in enumerate(listed):
            shares = {
                key: share(row["filled"][place], row["rows"])
                for key, row in found.items()
                if key in field.types
            }
            rows.append([field.name, unit, *map(shares.get, ENCOUNTER_TYPES)])
            if not field.is_optional and any((each or 0) < _LOW for each in shares.values()):
                low.append(field.name)
    if low:
        review.findings.append(
            f"These fields are filled in less than {_LOW}% of the time for some encounter type: "
            f"{'; '.join(low)}."
        )
    columns = [
        text("field", "Field"),
        text("share_of", "Share of"),
        *(percent(key, name, "n/a") for key, name in ENCOUNTER_TYPES.items()),
    ]
    about = (
        "The share that has each field filled in. It is n/a where the field does not apply, or "
        "there is no encounter. Every accepted encounter has a member id and a date of service."
    )
    return Section.of("completeness", "Field completeness", [about], columns, rows)


def _validity(review: PlanReview) -> Section:
    tally = _codes(review) + _providers(review)
    rows, invalid, unchecked = [], Counter[str](), Counter[str]()
    for key, name in ENCOUNTER_TYPES.items():
        for field, label in _SYSTEMS.items():
            good, bad, unknown = (tally[key, field, v] for v in ("valid", "invalid", "unchecked"))
            if given := good + bad + unknown:
                rows.append([name, label, given, good, bad, share(bad, given), unknown])
                invalid[label] += bad
                unchecked[label] += unknown
    if +invalid:
        review.findings.append(f"Some values are not valid: {_listed(invalid)}.")
    if +unchecked:
        review.unknowns.append(
            "The state has no code list or provider file that can judge these values, so only "
            f"their form was checked: {_listed(unchecked)}."
        )
    about = (
        "A code is valid if the state's list has it for the date of service. With no list, it is "
        "not valid only if no edition could have had it. A provider is valid if it is in the "
        "state's provider file, and any NPI has the right check digit. Today's lists are used."
    )
    empty = "There are no codes or providers to check."
    return Section.of("validity", "Field validity", [about], _VALIDITY, rows, empty)


def _listed(counts: Counter[str]) -> str:
    return "; ".join(f"{name}, {counted(n, 'value')}" for name, n in counts.items() if n)


def _codes(review: PlanReview) -> _Tally:
    warehouse = review.data.warehouse
    lists = CodeLists.with_id(review.data.inputs.snapshots.get(code_lists.KIND))
    columns = "system VARCHAR, code VARCHAR, first_day DATE, last_day DATE, verdict VARCHAR"
    warehouse.load("doubts", columns, _doubts(review, lists))
    # A code's doubts never overlap, so each use of it has at most one.
    rows = warehouse.rows(
        f"""SELECT encounter_type, regexp_replace(u.system, '^icd\\d+_', '') AS field,
                   coalesce(verdict, 'valid') AS verdict, count(*) AS uses
            FROM ({plausibility.CODES}) u JOIN claims USING (n)
            LEFT JOIN doubts d
              ON d.system = u.system AND d.code = u.code AND day BETWEEN first_day AND last_day
            GROUP BY 1, 2, 3"""
    )
    return Counter({(r["encounter_type"], r["field"], r["verdict"]): r["uses"] for r in rows})


def _doubts(review: PlanReview, lists: CodeLists) -> Iterator[tuple[object, ...]]:
    for system, used in plausibility.codes_used(review.data.warehouse).items():
        for doubt, impossible in plausibility.doubts_about(system, used, lists):
            verdict = "invalid" if doubt.fault or impossible else "unchecked"
            yield system, doubt.code, doubt.first, doubt.last, verdict


def _providers(review: PlanReview) -> _Tally:
    rows = review.data.rows(
        """WITH named AS (
               SELECT encounter_type, 'billing' AS role, billing_npi AS npi FROM claims
               UNION ALL
               SELECT encounter_type, unnest(['rendering', 'prescribing']),
                      unnest([if(rendering_source = 'billing', NULL, l.rendering_npi), prescriber_npi])
               FROM claims JOIN sent_lines l USING (n)
           ),
           listed AS (FROM (SELECT unnest([npi, medicaid_id]) AS id FROM providers) WHERE id IS NOT NULL)
           SELECT *, npi IN (FROM listed) AS is_known
           FROM (SELECT encounter_type, role, npi, count(*) AS uses FROM named
                 WHERE npi IS NOT NULL GROUP BY ALL)"""
    )
    tally, has_file = _Tally(), "providers" in review.data.inputs.snapshots
    for row in rows:
        npi, known = row["npi"], row["is_known"]
        # A provider with no NPI is sent under its Medicaid id, which only the state's file has.
        is_mistyped = len(npi) == 10 and not is_valid_npi(npi)
        verdict = "valid" if known else "invalid" if has_file else "unchecked"
        tally[row["encounter_type"], row["role"], "invalid" if is_mistyped else verdict] += row[
            "uses"
        ]
    return tally
