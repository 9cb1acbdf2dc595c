"""How many encounters the state holds, by encounter type and by month of service."""

from collections import Counter
from fractions import Fraction

from measures.engine import claims, members
from measures.validation_reports.content import NOT_KNOWN, Column, Section, count, text
from measures.validation_reports.sections.context import ENCOUNTER_TYPE, ENCOUNTER_TYPES, PlanReview
from portal.rounding import half_up
from portal.warehouse import Row
from portal.wording import counted

_VOLUME = (
    text("encounter_type", "Encounter type"),
    count("encounters", "Encounters"),
    count("lines", "Lines"),
    count("members", "Members"),
    Column(key="per_1000", heading="Per 1,000 member months", kind="decimal", blank=NOT_KNOWN),
    Column(key="paid", heading="Paid", kind="money"),
    count("voided", "Voided"),
    count("never_accepted", "Never accepted"),
    count("duplicates", "Duplicates turned away"),
)


def sections(review: PlanReview) -> list[Section]:
    data = review.data
    if not review.months:
        return []
    table = members.member_months(data, review.period.start, review.months[-1].end)
    by_month = data.rows(f"SELECT month, count(*) AS members FROM {table} GROUP BY month")
    enrolled = Counter({row["month"]: row["members"] for row in by_month})
    if not enrolled:
        review.unknowns.append("No member is enrolled in the period, so no rate can be given.")
    return [_volume(review, enrolled.total()), _by_month(review, enrolled)]


def _volume(review: PlanReview, member_months: int) -> Section:
    data = review.data
    live = data.rows(
        f"""SELECT coalesce(encounter_type, 'all') AS type, count(*) AS encounters,
                   coalesce(sum(line_count), 0)::BIGINT AS lines, count(DISTINCT member_id) AS members,
                   coalesce(sum(paid), 0) AS paid
            FROM {review.live} GROUP BY ROLLUP (encounter_type)"""
    )
    others = data.rows(
        f"""SELECT if(grouping(encounter_type) = 1, 'all', encounter_type) AS type,
                   count(*) FILTER (is_initial AND is_voided) AS voided,
                   count(*) FILTER (is_initial AND NOT ever_accepted) AS never_accepted,
                   count(duplicate_of) AS duplicates
            FROM (SELECT c.*, {ENCOUNTER_TYPE} AS encounter_type FROM {claims.sendings(data)} c
                  WHERE start_date BETWEEN $start AND $end)
            GROUP BY ROLLUP (encounter_type)""",
        **review.days,
    )
    found: dict[str, Row] = {key: Counter() for key in (*ENCOUNTER_TYPES, "all")}
    for row in (*live, *others):
        dict.update(found.get(row["type"], {}), row)

    def cells(name: str, row: Row) -> list[object]:
        rate = (
            half_up(Fraction(1000 * row["encounters"], member_months), 1) if member_months else None
        )
        counts = (row[key] for key in ("encounters", "lines", "members"))
        failed = (row[key] for key in ("voided", "never_accepted", "duplicates"))
        return [name, *counts, rate, half_up(row["paid"], 2), *failed]

    if not found["all"]["encounters"]:
        review.findings.append("The state holds no accepted encounter for this period.")
    if never := found["all"]["never_accepted"]:
        review.findings.append(
            f"{counted(never, 'encounter')} sent by the plan never passed the edits."
        )
    about = (
        "An encounter is counted once, as it was last accepted, by its first date of service. "
        f"The plan had {counted(member_months, 'member month')}. The last three columns are not "
        "among the encounters."
    )
    names = ENCOUNTER_TYPES | {"all": "All types"}
    return Section.of(
        "volume", "Volume", [about], _VOLUME, (cells(names[k], found[k]) for k in names)
    )


def _by_month(review: PlanReview, enrolled: Counter[object]) -> Section:
    found = review.data.rows(
        f"""SELECT date_trunc('month', start_date)::DATE AS month, encounter_type, count(*) AS encounters
            FROM {review.live} GROUP BY ALL"""
    )
    counts = Counter({(row["month"], row["encounter_type"]): row["encounters"] for row in found})
    columns = [
        text("month", "Month of service"),
        count("members", "Members enrolled"),
        *(count(key, name) for key, name in ENCOUNTER_TYPES.items()),
    ]
    rows = (
        [month.label, enrolled[month.start], *(counts[month.start, key] for key in ENCOUNTER_TYPES)]
        for month in review.months
    )
    about = "The latest months are low until their claims have been paid and sent."
    return Section.of("months", "Volume by month", [about], columns, rows)
