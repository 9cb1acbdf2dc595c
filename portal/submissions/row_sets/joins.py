"""The tables beside a row that some fields are read from, by the alias that their SQL uses."""

from pathlib import Path

from portal.submissions.store import CLAIMS_PER_SUBMISSION


def _step(name: str) -> str:
    return f"({(Path(__file__).parent / f'{name}.sql').read_text(encoding='utf-8')})"


_PROVIDERS = {
    "billing": "c.billing_npi",
    "facility": "c.facility_npi",
    "dispensing": "if(c.claim_type = 'pharmacy', c.billing_npi, NULL)",
    "rendering": "if(l.rendering_source = 'billing', NULL, l.rendering_npi)",
    "servicing": "l.rendering_npi",
    "prescribing": "l.prescriber_npi",
}
LINE_TOTALS = ", ".join(
    f"sum(l.{name}) AS {name}" for name in ("paid", "charge", "allowed", "units")
)
# Each has at most one row for a row of the set. {claims} and {lines} are the query's own tables.
JOINS = {
    "totals": f"""(SELECT encounter, {LINE_TOTALS} FROM {{lines}} l SEMI JOIN {{claims}} USING (encounter)
                   GROUP BY encounter) totals ON totals.encounter = c.encounter""",
    "enrollee": f"{_step('enrollees')} enrollee ON enrollee.member_id = c.member_id",
    "span": f"""{_step("spans")} span ON span.member_id = c.member_id
                AND c.start_date BETWEEN span.first_day AND span.last_day""",
    "contents": f"""{_step("file_contents").replace("{size}", str(CLAIMS_PER_SUBMISSION))} contents
                    ON contents.submission = c.submission""",
    **{
        f"{role}_entry": f"{_step('provider_entries')} {role}_entry ON {role}_entry.provider = {named}"
        for role, named in _PROVIDERS.items()
    },
    **{
        f"{role}_spans": f"{_step('provider_spans')} {role}_spans ON {role}_spans.provider = {named}"
        for role, named in _PROVIDERS.items()
    },
}
