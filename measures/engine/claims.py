"""Which claims count: the one definition of an initial claim, and of a stay's bills."""

from measures.engine.inputs import SQL, PlanData, sql
from portal.sql_text import parts_for

_HISTORY = """encounter BIGINT, follows_another BOOLEAN, opens_encounter BOOLEAN,
    is_unchanged BOOLEAN, ever_accepted BOOLEAN, is_voided BOOLEAN, last_served DATE,
    first_paid DATE, likely_type VARCHAR"""
_STAY_BILL = "encounter BIGINT, continues BOOLEAN, stay_began DATE, is_discharge BOOLEAN"
INPATIENT = "bill_type[:2] IN ('11', '12', '18', '21', '22', '28', '41', '65', '66', '84', '86')"


def sendings(data: PlanData) -> str:
    """Return a view of `received`, with `is_initial` and the other columns of sendings.sql."""
    any_history = "received WHERE chain <> encounter OR claim_type IS NULL"
    histories = data.table_if(any_history, _HISTORY, sql(SQL / "histories.sql"))
    query = sql(SQL / "sendings.sql", histories=histories)

    def make(source: PlanData, name: str) -> None:
        # Grouping by the stored type is twice as quick as by one that is worked out.
        needs = (
            ["untyped"]
            if source.rows("SELECT 1 FROM received WHERE claim_type IS NULL LIMIT 1")
            else []
        )
        source.warehouse.run(f"CREATE VIEW {name} AS {parts_for(query, needs)}")

    return data.step(query, make)


def stay_bills(data: PlanData, claims: str = "live", **values: object) -> str:
    """Return a table of the live inpatient bills, each with its part in a stay.

    Columns: `encounter`; `continues`, which is false only on a stay's first bill; `stay_began`;
    and `is_discharge`, which is true on at most one bill of a stay. To count other bills than
    the live ones, give `claims`, a subquery of `received`, with the `values` that it names.
    """
    query = sql(SQL / "stay_bills.sql", claims=claims, inpatient=INPATIENT)
    return data.table_if(f"received WHERE {INPATIENT}", _STAY_BILL, query, **values)
