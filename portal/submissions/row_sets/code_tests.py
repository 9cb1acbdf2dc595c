"""The SQL of `in_set` and `is_valid`.

Codes are matched in Python, once for each distinct code in the data. SQL then only looks them up.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from stdnum import luhn

from portal.reference_data.code_lists.catalog import LISTS, list_for
from portal.reference_data.code_lists.editions import CodeLists, Doubt, Span
from portal.rulebooks.codes import grouper_changes, grouper_of
from portal.rulebooks.expressions.sql import Generator
from portal.rulebooks.schema import Rulebook
from portal.submissions.row_sets.fields import RowField
from portal.warehouse import Row

# An NPI's check digit is Luhn's, over the number with the prefix for US health cards.
_NPI_PREFIX = "80840"
# A facility codes a whole bill by the ICD release of its last day.
_ICD_DAY = "if(c.claim_type = 'institutional', c.end_date, c.start_date)"
# Beside these revenue codes, the procedure field holds a HIPPS rate code.
IS_HIPPS = "l.revenue_code IN ('0022', '0023', '0024')"
# SQL for the day on which a code of each system has to be valid. It is NULL where the field holds
# something else: a HIPPS code, or a pharmacy's reject code.
JUDGED_ON = {
    "diagnosis": _ICD_DAY,
    "procedure": _ICD_DAY,
    "hcpcs": f"if({IS_HIPPS}, NULL, l.start_date)",
    "place_of_service": "l.start_date",
    "revenue": "l.start_date",
    "ndc": "l.start_date",
    "adjustment_reason": """if(c.claim_type = 'pharmacy', NULL,
                               coalesce(l.paid_date, c.paid_date, l.start_date, c.start_date))""",
    "taxonomy": "c.start_date",
}
_LISTS_OF = {
    "diagnosis": ("icd9_diagnosis", "icd10_diagnosis"),
    "procedure": ("icd9_procedure", "icd10_procedure"),
    "hcpcs": ("hcpcs", "cpt", "cdt"),
}


def is_valid_npi(npi: str) -> bool:
    return len(npi) == 10 and npi.isascii() and npi.isdigit() and luhn.is_valid(_NPI_PREFIX + npi)


def edition_of(field: RowField, rules: Rulebook) -> str:
    """Return SQL for what decides the code's system: an ICD version, or a grouper's first day."""
    if field.system in ("diagnosis", "procedure"):
        return f"c.{field.system}_version::VARCHAR"
    if field.system != "drg":
        return "''"
    discharged = "coalesce(c.discharge_date, c.end_date, c.start_date)"
    days = reversed(grouper_changes(rules.intake.drg_groupers))
    branches = (f"WHEN {discharged} >= DATE '{day}' THEN '{day}'" for day in days)
    return f"CASE {' '.join(branches)} END"


def system_of(field: RowField, edition: str, code: str, rules: Rulebook) -> str:
    if field.system == "drg":
        return grouper_of(code, date.fromisoformat(edition), rules.intake.drg_groupers)
    return f"icd{edition}_{field.system}" if edition else field.system


def among(
    field: RowField,
    code: str,
    found: Iterable[Row],
    holds: Callable[..., bool],
    rules: Rulebook,
    generator: Generator,
) -> str:
    """Return SQL that is true if `code` is one of those `found` for which `holds(system, code)`."""
    held = defaultdict(list)
    for row in found:
        if holds(system_of(field, row["edition"], row["code"], rules), row["code"]):
            held[row["edition"]].append(row["code"])
    tests = []
    for edition, codes in held.items():
        if field.is_list:  # it is tested in a lambda, which cannot hold a subquery
            pattern = generator.parameter("|".join(map(re.escape, codes)), "VARCHAR")
            test = f"regexp_full_match({code}, {pattern})"
        else:
            listed = generator.parameter("\0".join(codes), "VARCHAR")
            test = f"{code} IN (SELECT unnest(string_split({listed}, chr(0))))"
        if edition:
            test += f" AND {edition_of(field, rules)} = {generator.parameter(edition, 'VARCHAR')}"
        tests.append(test)
    return f"coalesce({' OR '.join(tests)}, false)" if tests else "false"


def has_code_list(field: RowField, code_lists: CodeLists) -> bool:
    return code_lists.has(*_LISTS_OF.get(field.system, (field.system,)))


@dataclass(frozen=True)
class Validity:
    # SQL that is never NULL. For a field that `is_list`, it holds no subquery.
    sql: str
    # For each list that could not judge some of the codes, what it does cover, in words.
    unjudged: frozenset[str]


def on_code_list(
    field: RowField,
    code: str,
    found: Sequence[Row],
    code_lists: CodeLists,
    rules: Rulebook,
    generator: Generator,
    *,
    strictly: bool,
) -> Validity:
    """Return whether `code` is valid on its day. One that no list can judge is, unless `strictly`.

    `found` has each code in the data, with its `edition` and the `first` and `last` day of its use.
    """
    used: dict[str, dict[str, Span]] = defaultdict(dict)
    for row in filter(lambda row: row["first"], found):
        used[row["edition"]][row["code"]] = Span(row["first"], row["last"])
    day, tests, lacking = JUDGED_ON[field.system], [], set()
    for edition, codes in used.items():
        system = system_of(field, edition, "", rules)
        doubts = code_lists.doubts(system, codes)
        lacking |= {list_for(system, doubt.code) for doubt in doubts if doubt.fault is None}
        if failing := [doubt for doubt in doubts if doubt.fault or strictly]:
            rows = (
                {"edition": edition, "code": each} for each in sorted({d.code for d in failing})
            )
            test = among(field, code, rows, lambda *_: True, rules, generator)
            tests.append(_on_days(test, f"{code} || ' ' || {day}", failing, codes, code, generator))
    sql = f"(NOT ({day} IS NOT NULL AND ({' OR '.join(tests)})))" if tests else "true"
    return Validity(sql, frozenset(_covered_by(key, code_lists) for key in lacking))


def _on_days(
    test: str,
    dated: str,
    failing: list[Doubt],
    used: dict[str, Span],
    code: str,
    generator: Generator,
) -> str:
    """Narrow the test for the few codes that are valid on some days of their use and not others."""
    partly = [each for each in failing if (each.first, each.last) != used[each.code]]
    if not partly:
        return test
    codes = generator.parameter("|".join(sorted({re.escape(d.code) for d in partly})), "VARCHAR")
    spans = "\0".join(f"{d.code} {d.first}\1{d.code} {d.last}" for d in partly)
    within = f"{dated} BETWEEN split_part(span, chr(1), 1) AND split_part(span, chr(1), 2)"
    listed = f"string_split({generator.parameter(spans, 'VARCHAR')}, chr(0))"
    return f"""CASE WHEN NOT {test} THEN false WHEN NOT regexp_full_match({code}, {codes}) THEN true
                    ELSE len(list_filter({listed}, lambda span: {within})) > 0 END"""


def _covered_by(key: str, code_lists: CodeLists) -> str:
    coverage = code_lists.coverage(key)
    return f"{LISTS[key].title} ({f'covers only {coverage}' if coverage else 'no list'})"
