"""Tables about who was enrolled, and what care they had, between two dates."""

from collections.abc import Iterable
from datetime import date

from measures.engine.inputs import SQL, PlanData, sql


def member_months(data: PlanData, start: date, end: date) -> str:
    """Columns: member_id, month, population, gender."""
    return data.table(SQL / "member_months.sql", start=start, end=end)


def coverage(data: PlanData, start: date, end: date) -> str:
    """Columns: member_id, start_date, end_date, population."""
    return data.table(SQL / "coverage.sql", start=start, end=end)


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


def served(data: PlanData, start: date, end: date) -> str:
    """See served.sql."""
    query = sql(SQL / "served.sql", coverage=coverage(data, start, end))
    return data.table(query, start=start, end=end)
