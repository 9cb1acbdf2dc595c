"""Each plan's monthly totals, for the measures that hold one plan against the others.

Only totals leave a plan's warehouse. They are cached under the content that they came from, so a
file of one plan does not make every other plan's encounters be read again.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Literal

from django.core.cache import cache

from measures.engine import categories, claims, members
from measures.engine.inputs import Inputs, PlanData, digest, open_plan_data
from portal.accounts.models import Plan
from portal.periods import Period
from portal.reference_data import snapshots
from portal.rulebooks.models import RulebookVersion
from portal.submissions import store
from portal.submissions.models import Submission

By = Literal["claim_type", "category"] | None
# A month, a part, a name within the part, and the count.
Count = tuple[date, str, str, int]
_KEPT_SECONDS = 7 * 24 * 3600
# What one encounter adds to each count of codes.
CODES = {
    "diagnoses": "(primary_diagnosis IS NOT NULL)::INTEGER + coalesce(len(other_diagnoses), 0)",
    "procedures": "coalesce(len(procedures), 0) + coalesce(coded_lines, 0)",
}
CODED = """
    FROM live LEFT JOIN (SELECT encounter, count(hcpcs) AS coded_lines FROM received_lines
                         WHERE claim_start_date BETWEEN $start AND $end GROUP BY encounter)
              USING (encounter)
    WHERE start_date BETWEEN $start AND $end AND claim_type <> 'pharmacy'"""


def served(data: PlanData, period: Period, by: By, live: str = "live") -> str:
    """Return a query of the period's encounters, each with its `stratum`. It takes $start and $end.

    A stay counts once, by its first bill.
    """
    later_bills = f"SELECT encounter FROM {claims.stay_bills(data)} WHERE continues"
    source = f"{live} ANTI JOIN ({later_bills}) USING (encounter)"
    if by == "category":
        whole = _quarter_or_year(period)
        source += f" JOIN {categories.categorized(data, whole.start, whole.end)} USING (encounter)"
    return f"""SELECT {by or "''"} AS stratum, encounter, claim_id, member_id, start_date
               FROM {source} WHERE start_date BETWEEN $start AND $end"""


def enrolled(data: PlanData, period: Period) -> str:
    """A table of `month` and `members`, for at least the period's months."""
    whole = _quarter_or_year(period)
    months = members.member_months(data, whole.start, whole.end)
    return data.table(f"SELECT month, count(*) AS members FROM {months} GROUP BY month")


def _quarter_or_year(period: Period) -> Period:
    """The months of a quarter share its tables."""
    return Period.containing(period.start, "quarter") if period.cadence == "month" else period


def totals(plans: Iterable[Plan], period: Period, as_of: date) -> dict[str, Counter[str]]:
    """The plans' counts added together. See `_count` for the parts, and the names within each."""
    summed: dict[str, Counter[str]] = defaultdict(Counter)
    for plan in plans:
        files = list(store.counted(plan, as_of).only("months", "claims_file"))
        for quarter in period.overlapping("quarter"):
            for month, part, name, count in _of_quarter(plan, files, quarter):
                if period.start <= month <= min(period.end, as_of):
                    summed[part][name] += count
    return summed


def has_encounters(plan: Plan, period: Period, as_of: date) -> bool:
    return bool(bearing_on(period, store.counted(plan, as_of).only("months")))


def bearing_on(period: Period, files: Iterable[Submission]) -> list[Submission]:
    months = {str(month) for month in period.parts("month")}
    return [file for file in files if months & set(file.months)]


def _of_quarter(plan: Plan, files: list[Submission], quarter: Period) -> list[Count]:
    enrollment = snapshots.latest("enrollment", plan.state, plan)
    if enrollment is None:
        return []
    # The month before has the earlier bills of the stays that run on into the quarter.
    month_before = Period.containing(quarter.start, "month").shifted(-1)
    needed = {*bearing_on(quarter, files), *bearing_on(month_before, files)}
    files, version = [f for f in files if f in needed], RulebookVersion.in_force(plan.state)
    content = (quarter, enrollment.file, [file.claims_file for file in files])
    key = f"statewide-3:{digest(content)}:{_digest_of_rulebook(version.text)}"
    if (counts := cache.get(key)) is None:
        inputs = Inputs(
            plan=plan.pk,
            as_of=date.max,
            submissions=[file.pk for file in files],
            deleted_pends=[],
            snapshots={"enrollment": enrollment.pk},
        )
        with open_plan_data(inputs, version.rules) as data:
            counts = _count(data, quarter)
        cache.set(key, counts, _KEPT_SECONDS)
    return counts


@lru_cache(maxsize=32)
def _digest_of_rulebook(text: str) -> str:
    return digest(text)


def _count(data: PlanData, quarter: Period) -> list[Count]:
    month = "date_trunc('month', start_date)::DATE AS month"
    sums = ", ".join(f"sum({added})::BIGINT AS {name}" for name, added in CODES.items())
    groupings: list[By] = ["claim_type"]
    if data.rules.categories_of_service:
        groupings.append("category")
    parts = [
        f"""SELECT month, 'member_months' AS part, '' AS name, members AS count
            FROM {enrolled(data, quarter)}""",
        *(
            f"SELECT {month}, '{by}', stratum, count(*) FROM ({served(data, quarter, by)}) GROUP BY ALL"
            for by in groupings
        ),
        f"""SELECT month, 'codes', name, count
            FROM (SELECT {month}, count(*) AS encounters, {sums} {CODED} GROUP BY ALL)
            UNPIVOT (count FOR name IN (encounters, {", ".join(CODES)}))""",
    ]
    rows = data.warehouse.rows(" UNION ALL ".join(parts), start=quarter.start, end=quarter.end)
    return [(row["month"], row["part"], row["name"], row["count"]) for row in rows]
