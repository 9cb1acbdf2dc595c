"""Tables about who was enrolled, and what care they had, between two dates."""

from collections.abc import Collection, Iterable
from datetime import date

from measures.engine import partial_sums
from measures.engine.inputs import SQL, PlanData, sql
from portal.periods import Period
from portal.warehouse import Warehouse

_EACH_MONTH = "SELECT unnest(range($start::DATE, $end::DATE, INTERVAL 1 MONTH))::DATE AS month"
_MONTHS = "member_id VARCHAR, month DATE, population VARCHAR, gender VARCHAR"
_STRETCHES = "member_id VARCHAR, start_date DATE, end_date DATE, population VARCHAR"


def member_months(data: PlanData, start: date, end: date) -> str:
    """Columns: member_id, month, population, gender."""
    spans = _spans(data, start, end)
    touched = _touching(spans, data.table(_EACH_MONTH, start=start, end=end))
    query = sql(SQL / "member_months.sql", touched=touched)
    several = data.table_if(_several(spans), _MONTHS, query)
    return f"""(SELECT member_id, month, population, gender FROM {touched} WHERE NOT one_of_several
                UNION ALL FROM {several})"""


def member_month_count(warehouse: Warehouse, start: date, end: date) -> int:
    """Count the same rows, for a warehouse that has only `enrollment`."""
    touched = _touching(f"({sql(SQL / 'spans.sql')})", f"({_EACH_MONTH})")
    query = sql(SQL / "members_by_month.sql", touched=touched)
    return sum(row["members"] for row in warehouse.rows(query, start=start, end=end))


def coverage(data: PlanData, start: date, end: date) -> str:
    """Columns: member_id, start_date, end_date, population. No two of a member's rows overlap."""
    spans = _spans(data, start, end)
    query = sql(SQL / "coverage.sql", spans=spans)
    several = data.table_if(_several(spans), _STRETCHES, query, end=end)
    return f"""(SELECT member_id, start_date, end_date, population FROM {spans}
                WHERE NOT one_of_several UNION ALL FROM {several})"""


def count_by_month(data: PlanData, months: Collection[date]) -> dict[date, int]:
    """Count the members of each of the months that has any. A month is given by its first day."""
    if not months:
        return {}
    spans = _spans(data, min(months), Period.containing(max(months), "month").end)
    touched = _touching(spans, "(SELECT unnest($months::DATE[]) AS month)")
    rows = partial_sums.sums(
        data,
        sql(SQL / "members_by_month.sql", touched=touched),
        {"months": sorted(months)},
        by=["month"],
        basis="no_claims",
    )
    return {row["month"]: row["members"] for row in rows}


def counts_on(data: PlanData, days: Iterable[date]) -> dict[date, int]:
    """Return how many members were enrolled on each of these days, and of any asked for before."""
    known: dict[date, int] = data.shared.setdefault("members by day", {})
    if wanted := sorted(set(days) - known.keys()):
        places = range(len(wanted))
        tests = (f"bool_or($day_{n} BETWEEN start_date AND end_date) AS on_{n}" for n in places)
        counts = data.warehouse.row(
            f"""SELECT {", ".join(f"count(*) FILTER (on_{n})" for n in places)}
                FROM (SELECT {", ".join(tests)} FROM enrollment GROUP BY member_id)""",
            **{f"day_{n}": day for n, day in enumerate(wanted)},
        )
        known |= zip(wanted, counts.values(), strict=True)
    return known


def _spans(data: PlanData, start: date, end: date) -> str:
    return data.table(SQL / "spans.sql", start=start, end=end)


def _several(spans: str) -> str:
    return f"{spans} WHERE one_of_several"


def _touching(spans: str, months: str) -> str:
    # As a plain condition, this would be a range join, which sorts every span.
    return f"""(FROM {spans}, (SELECT month, last_day(month) AS month_end FROM {months})
                WHERE (start_date <= month_end AND end_date >= month) IS TRUE)"""


def served(data: PlanData, start: date, end: date) -> str:
    """See served.sql."""
    query = sql(SQL / "served.sql", coverage=coverage(data, start, end))
    return data.table(query, start=start, end=end)
