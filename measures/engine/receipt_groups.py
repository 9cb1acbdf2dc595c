"""The claims that a large plan sent in a quarter, as a few thousand groups of alike claims.

Many measures count claims by their day of receipt, type and outcome. Their queries run on the
groups in place of the claims, so that one pass over the claims serves them all.
"""

from measures.engine import claims
from measures.engine.first_rows import KEPT_ROWS
from measures.engine.inputs import PlanData
from portal.periods import Period

COLUMNS = (
    "received_on", "claim_type", "outcome", "is_initial", "is_unchanged", "ever_accepted", "is_voided"
)  # fmt: skip


def table_of(data: PlanData, period: Period) -> str:
    """Return the groups, each with its first `encounter`, its `weight` and its `first_encounters`."""
    quarter = Period.containing(period.start, "quarter")
    within = quarter if period.end <= quarter.end else period
    return data.table(
        f"""SELECT {", ".join(COLUMNS)}, count(*) AS weight,
                   min(encounter, {KEPT_ROWS}) AS first_encounters, first_encounters[1] AS encounter
            FROM {claims.sendings(data)} WHERE received_on BETWEEN $start AND $end
            GROUP BY {", ".join(COLUMNS)}""",
        start=within.start,
        end=within.end,
    )


def in_place_of_claims(data: PlanData, period: Period, query: str) -> str:
    """Return the query with the groups for its `sendings`. Their other columns are null."""
    sendings = claims.sendings(data)
    groups = f"FROM {table_of(data, period)} UNION ALL BY NAME (FROM {sendings} LIMIT 0)"

    def make(source: PlanData, name: str) -> None:
        source.warehouse.run(f"CREATE TABLE {name} AS {groups}")

    return query.replace(sendings, data.step(groups, make))
