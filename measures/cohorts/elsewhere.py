"""Care that the state knows of and the plan does not: other plans, fee-for-service, a registry.

A measure may say that such care was given. It never shows a plan the record.
"""

from dataclasses import replace
from datetime import date
from typing import Literal

from measures.cohorts.records import Records
from measures.inputs import open_plan_data
from portal.accounts.models import Plan
from portal.submissions import store

Source = Literal["other_plans", "fee_for_service", "lead_registry"]
_IN_TIME = "coalesce(received_date <= $received_by, true)"


def other_plans_files(plan: Plan, received_by: date) -> dict[str, list[int]]:
    """The submissions of the state's other plans, for a run to keep."""
    return {
        str(other.pk): list(store.counted(other, received_by).values_list("pk", flat=True))
        for other in plan.state.plans.exclude(pk=plan.pk).order_by("pk")
    }


def fee_for_service(records: Records, code_set: str | None) -> str:
    """Paid claims with one of the codes: member_id, day, diagnosis, rendering_npi."""
    codes = records.codes(code_set, "hcpcs", "SELECT hcpcs_code AS code FROM fee_for_service")
    return records.data.table(
        f"""SELECT member_id, claim_start_date AS day, diagnosis_code_1 AS diagnosis, rendering_npi
            FROM fee_for_service
            WHERE hcpcs_code IN (FROM {codes}) AND {_IN_TIME}
              AND claim_status IS DISTINCT FROM 'denied'""",
        received_by=_latest_receipt(records),
    )


def care(
    records: Records,
    sources: tuple[Source, ...],
    service: str,
    codes: str | None,
    other_files: dict[str, list[int]],
) -> str:
    """member_id and day, from each of the sources."""
    tables = []
    if "fee_for_service" in sources:
        tables.append(fee_for_service(records, codes))
    if "lead_registry" in sources:
        tables.append(
            records.data.table(
                f"SELECT member_id, test_date AS day FROM lead_registry WHERE {_IN_TIME}",
                received_by=_latest_receipt(records),
            )
        )
    if "other_plans" in sources:
        tables += [
            _in_other_plan(records, service, int(plan), files)
            for plan, files in other_files.items()
            if files
        ]
    queries = [f"SELECT member_id, day FROM {table}" for table in tables]
    return (
        f"({' UNION ALL '.join(queries) or 'SELECT NULL::VARCHAR AS member_id, NULL::DATE AS day'})"
    )


def _latest_receipt(records: Records) -> date:
    return min(records.received_by, records.data.inputs.as_of)


def _in_other_plan(records: Records, service: str, plan: int, files: list[int]) -> str:
    """The other plan's files open in a warehouse of their own. Only who and when come across."""
    own = records.data
    table = own.table(
        "SELECT NULL::VARCHAR AS member_id, NULL::DATE AS day WHERE $key IS NULL",
        key=f"{plan} {files} {service} {records.dates} {records.received_by} {records.denials}",
    )
    if table not in own.filled:
        inputs = own.inputs.model_copy(
            update={"plan": plan, "submissions": files, "deleted_pends": [], "snapshots": {}}
        )
        with open_plan_data(inputs, own.rules) as other:
            claims = replace(records, data=other).of(service)
            for batch in other.warehouse.batches(f"SELECT DISTINCT member_id, day FROM {claims}"):
                own.warehouse.db.from_arrow(batch).insert_into(table)
        own.filled.add(table)
    return table
