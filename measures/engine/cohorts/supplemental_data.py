"""Care that the state knows of and the plan does not: other plans, fee-for-service, a registry.

A measure may say that such care was given. It never shows a plan the record.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Literal

from measures.engine.cohorts import extracts
from measures.engine.cohorts.records import Records
from measures.engine.inputs import PlanData
from portal.accounts.models import Plan
from portal.submissions import store

Source = Literal["other_plans", "fee_for_service", "lead_registry"]
_IN_TIME = "coalesce(received_date <= $received_by, true)"


def other_plans_files(plan: Plan, received_by: date) -> dict[str, list[int]]:
    """The submissions of the state's other plans, for a run to keep.

    Give the run's own day, not the cut-off: a later file can accept a claim that came in time.
    """
    return {
        str(other.pk): list(store.counted(other, received_by).values_list("pk", flat=True))
        for other in plan.state.plans.exclude(pk=plan.pk).order_by("pk")
    }


def fee_for_service(records: Records, code_set: str | None) -> str:
    """Paid claims with one of the codes: member_id, day, diagnosis, rendering_npi."""
    codes = records.codes(code_set, "hcpcs", "SELECT hcpcs_code AS code FROM fee_for_service")
    missed = records.codes(records.not_care, "hcpcs", f"FROM {codes}")
    return records.data.table(
        f"""SELECT member_id, claim_start_date AS day, diagnosis_code_1 AS diagnosis, rendering_npi
            FROM fee_for_service
            WHERE hcpcs_code IN (FROM {codes} EXCEPT FROM {missed}) AND {_IN_TIME}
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
        tables.append(
            in_other_plans(
                records,
                other_files,
                service,
                "NULL::VARCHAR AS member_id, NULL::DATE AS day",
                lambda other: f"SELECT DISTINCT member_id, day FROM {other.visits(service)}",
            )
        )
    queries = [f"SELECT member_id, day FROM {table}" for table in tables]
    return (
        f"({' UNION ALL '.join(queries) or 'SELECT NULL::VARCHAR AS member_id, NULL::DATE AS day'})"
    )


def _latest_receipt(records: Records) -> date:
    return min(records.received_by, records.data.inputs.as_of)


def in_other_plans(
    records: Records,
    other_files: dict[str, list[int]],
    subject: str,
    columns: str,
    query: Callable[[Records], str],
) -> str:
    """A table of what `query` finds in each other plan. `subject` tells one query from another.

    Each plan's files open in a warehouse of their own, and only `columns` come across.
    """
    asked = (subject, records.dates, records.received_by, records.denials, records.not_care)

    def query_for(data: PlanData) -> str:
        return query(replace(records, data=data))

    def fill(own: PlanData, table: str) -> None:
        own.warehouse.run(f"CREATE TABLE {table} AS SELECT {columns} WHERE false")
        providers = {kind: pk for kind, pk in own.inputs.snapshots.items() if kind == "providers"}
        for plan, files in other_files.items():
            if not files:
                continue
            theirs = {"plan": int(plan), "submissions": files, "snapshots": providers}
            inputs = own.inputs.model_copy(update=theirs | {"deleted_pends": [], "exclusions": []})
            for batch in extracts.batches(inputs, own.rules, asked, query_for):
                own.warehouse.db.from_arrow(batch).insert_into(table)
        # A part of the plan's data, such as its recent files, must not pass for the whole.
        if other_files and type(own) is PlanData:
            extracts.offer(own, asked, query_for)

    return records.data.step((asked, columns, other_files), fill)
