"""Apply the edits on codes, and those on claims that are unlikely to be true.

A file with nothing wrong costs two statements: one for its claims, and one for its distinct codes.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from pathlib import Path

from portal.reference_data.code_lists import packaged
from portal.reference_data.code_lists.editions import CodeLists, Span
from portal.rulebooks.schema import Rulebook, Severity
from portal.submissions.adjudication import edits
from portal.submissions.adjudication.plausibility_edits import ON_CLAIMS, ON_CODES
from portal.submissions.row_sets.code_tests import JUDGED_ON
from portal.warehouse import Warehouse

SQL = Path(__file__).parent
_CODES = (SQL / "claim_codes.sql").read_text(encoding="utf-8").format(**JUDGED_ON)
_USED = f"SELECT system, code, min(day) AS first, max(day) AS last FROM ({_CODES}) GROUP BY ALL"
_FAULTS = f"""
    INSERT INTO faults (n, position, edit, message)
    SELECT n, min(position), edit, words || ' ' || quoted(code) || ' ' || fault || '.'
    FROM ({_CODES}) JOIN faulty_codes USING (system, code)
    WHERE day BETWEEN first_day AND last_day GROUP BY n, edit, words, code, fault"""
_FAULTY_CODES = (
    "edit VARCHAR, system VARCHAR, words VARCHAR, code VARCHAR, first_day DATE, last_day DATE,"
    " fault VARCHAR"
)
_WORDS = {
    "icd9_diagnosis": "The diagnosis",
    "icd10_diagnosis": "The diagnosis",
    "icd9_procedure": "The procedure",
    "icd10_procedure": "The procedure",
    "hcpcs": "The procedure code",
    "place_of_service": "The place of service",
    "revenue": "The revenue code",
    "adjustment_reason": "The adjustment reason",
    "ndc": "The drug code",
    "taxonomy": "The taxonomy",
}


def apply_plausibility(
    received_on: date, rules: Rulebook, code_lists: CodeLists, warehouse: Warehouse
) -> None:
    """Add to `faults`."""
    severities = edits.severities(rules)
    if any(severities[key] != "off" for key in ON_CLAIMS):
        over = edits.parameters_of("payment_over_charge", rules)
        ahead = timedelta(days=edits.parameters_of("payment_in_future", rules).days_ahead)
        warehouse.run(
            SQL / "plausibility.sql",
            birth_days=edits.parameters_of("birth_date_mismatch", rules).days_apart,
            times=over.times_the_charge,
            dollars=over.dollars_over,
            latest_payment=received_on + ahead,
        )
    if any(severities[key] != "off" for key in ON_CODES):
        used: dict[str, dict[str, Span]] = defaultdict(dict)
        for row in warehouse.rows(_USED):
            used[row["system"]][row["code"]] = Span(row["first"], row["last"])
        faulty = [
            (edit, system, _WORDS[system], *fault)
            for system, codes in used.items()
            for edit, *fault in _faults(system, codes, code_lists, severities)
        ]
        if faulty:
            warehouse.load("faulty_codes", _FAULTY_CODES, faulty)
            warehouse.run(_FAULTS)


def _faults(
    system: str, used: Mapping[str, Span], code_lists: CodeLists, severities: Mapping[str, Severity]
) -> Iterator[tuple[str, str, date, date, str]]:
    """A code that the state lists is never impossible. One that is impossible is named once."""
    says_both = severities["impossible_code"] == "off" or (
        severities["impossible_code"] != severities["code_not_valid"] == "critical"
    )
    for code, first, last, fault in code_lists.doubts(system, used):
        impossible = False
        for span in _around_the_release(Span(first, last)):
            if why := packaged.why_impossible(system, code, span.first):
                yield "impossible_code", code, *span, why
            impossible = bool(why)
        if fault and (says_both or not impossible):
            yield "code_not_valid", code, first, last, fault


def _around_the_release(span: Span) -> list[Span]:
    """Split the days where the included ICD-10-CM release ends, so that each is judged alone."""
    end = packaged.ICD10_LAST_DAY
    if span.first <= end < span.last:
        return [Span(span.first, end), Span(end + timedelta(days=1), span.last)]
    return [span]
