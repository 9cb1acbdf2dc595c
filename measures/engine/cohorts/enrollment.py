"""Who was enrolled, for how long, and at what age."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from measures.engine import members
from measures.engine.cohorts.records import Records
from measures.engine.inputs import sql
from portal.rulebooks.schema import Days, Part

HERE = Path(__file__).parent
# The latest span that gives a birth date, or a gender, is believed.
_KNOWN = """SELECT member_id, arg_max(birth_date, (start_date, seq)) AS birth_date,
                   arg_max(gender, (start_date, seq)) AS gender
            FROM enrollment GROUP BY member_id"""
Age = Annotated[int, Field(ge=0, le=1500)]


class Ages(Part):
    """Both ends count."""

    youngest: Age = 0
    oldest: Age = 1500

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.youngest > self.oldest:
            raise ValueError("`youngest` is above `oldest`")
        return self


class Continuity(Part):
    """How much of the year a member must be enrolled for. Every condition given must hold."""

    days: Days = 1
    # Days missing at the start or the end of the year are a gap too.
    gaps: Days = 366
    longest_gap: Days = 366
    on_last_day: bool = False


def people(records: Records, ages: Ages, *, in_months: bool = False) -> str:
    """Members of those ages on the year's last day: member_id, birth_date, gender, age."""
    return records.data.table(
        sql(HERE / "people.sql", known=records.data.table(_KNOWN)),
        end=records.year.end,
        months_a_unit=1 if in_months else 12,
        **ages.model_dump(),
    )


def in_programs(records: Records, populations: tuple[str, ...]) -> str:
    """Coverage under those populations, or under any if none is named. See `members.coverage`."""
    return records.data.table(
        f"""FROM {members.coverage(records.data, **records.dates)}
            WHERE len($populations::VARCHAR[]) = 0 OR list_contains($populations, population)""",
        populations=list(populations),
    )


def unbroken(records: Records, populations: tuple[str, ...]) -> str:
    """Enrollment with no day missing: member_id, start_date, end_date."""
    query = sql(HERE / "unbroken.sql", coverage=in_programs(records, populations))
    return records.data.table(query, end=records.dates["end"])


def continuous(records: Records, populations: tuple[str, ...], rule: Continuity) -> str:
    """Members who meet the rule in the year: member_id, days_enrolled."""
    return records.data.table(
        sql(HERE / "continuous.sql", unbroken=unbroken(records, populations)),
        start=records.year.start,
        end=records.year.end,
        **rule.model_dump(),
    )


def populations_enrolled(records: Records) -> set[str]:
    found = records.data.rows(
        "SELECT DISTINCT population FROM enrollment WHERE start_date <= $end AND end_date >= $start",
        start=records.year.start,
        end=records.year.end,
    )
    return {row["population"] for row in found}


def members_lacking(records: Records) -> dict[str, int]:
    """Count the year's members who have no `birth_date`, and those with no `population`."""
    (counts,) = records.data.rows(
        """SELECT count(*) FILTER (NOT born) AS birth_date, count(*) FILTER (unplaced) AS population
           FROM (SELECT count(birth_date) > 0 AS born, bool_or(in_year AND population IS NULL) AS unplaced
                 FROM (SELECT *, start_date <= $end AND end_date >= $start AS in_year FROM enrollment)
                 GROUP BY member_id HAVING bool_or(in_year))""",
        start=records.year.start,
        end=records.year.end,
    )
    return counts
