"""The SQL of `provider_enrolled`, `member_enrolled` and `member_enrolled_anywhere`."""

from collections.abc import Sequence

from portal.rulebooks.expressions.tree import ExpressionError
from portal.rulebooks.expressions.vocabulary import Field

# The role in joins.py of the provider whom each field names.
_ROLES = {
    "billing_npi": "billing",
    "facility_npi": "facility",
    "dispensing_provider_npi": "dispensing",
    "rendering_npi": "rendering",
    "servicing_npi": "servicing",
    "prescribing_provider_npi": "prescribing",
}


def spans_of(field: Field) -> str:
    """Return the alias of the enrollment spans of the provider whom the field names."""
    if field.name not in _ROLES:
        raise ExpressionError(f"provider_enrolled takes one of: {', '.join(_ROLES)}")
    return f"{_ROLES[field.name]}_spans"


def of_provider(provider: str, day: str, spans: str) -> str:
    """Return SQL that is unknown without a provider, a day or the state's provider file."""
    return f"""CASE WHEN {provider} IS NULL OR {day} IS NULL OR NOT EXISTS (FROM providers) THEN NULL
        WHEN {spans}.provider IS NULL THEN false
        WHEN {spans}.first_day IS NULL THEN true
        WHEN {spans}.spans IS NULL THEN {day} BETWEEN {spans}.first_day AND {spans}.last_day
        ELSE len(list_filter({spans}.spans, lambda days: {day} BETWEEN days[1] AND days[2])) > 0 END"""


def of_member(day: str, claims: str, enrollments: Sequence[str]) -> str:
    """Return SQL for whether any of the tables has the member on the day, which is the claim's."""
    uncovered = " ".join(
        f"""ANTI JOIN {table} spans_{n} ON spans_{n}.member_id = c.member_id
            AND {day} BETWEEN spans_{n}.start_date AND spans_{n}.end_date"""
        for n, table in enumerate(enrollments)
    )
    return f"""if(c.member_id IS NULL OR {day} IS NULL, NULL, c.encounter NOT IN (
        SELECT c.encounter FROM {claims} c {uncovered} WHERE {day} IS NOT NULL))"""
