"""Warn that a period's encounters look incomplete or padded.

Missing data is not good performance. A warning changes no result: it asks a reviewer to confirm
the result before money moves.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from statistics import median
from typing import Literal

from measures.engine import claims, members, partial_sums
from measures.engine.inputs import PlanData
from portal.periods import Period
from portal.rounding import half_up

DatedBy = Literal["service", "receipt"]
# A count that is expected to be smaller than this can halve or double by chance.
FEWEST_EXPECTED = 20
_LASTING = "is_initial AND ever_accepted AND NOT is_voided"
# The live encounters of which some claim had been accepted by a day.
_ARRIVED = """
    SELECT start_date, claim_type FROM live WHERE received_on <= $by
    UNION ALL
    SELECT start_date, claim_type FROM live WHERE received_on > $by AND chain <> encounter
       AND chain IN (SELECT chain FROM received WHERE outcome = 'accepted' AND received_on <= $by)"""


@dataclass(frozen=True)
class Volume:
    """Encounters and members, each by the first day of the month."""

    encounters: Counter[date]
    members: dict[date, int]

    def months(self, period: Period) -> list[Period]:
        """Return the period's months in which the plan had members."""
        return [month for month in period.parts("month") if month.start in self.members]

    def count(self, period: Period) -> int:
        return sum(self.encounters[month.start] for month in self.months(period))

    def member_months(self, period: Period) -> int:
        return sum(self.members[month.start] for month in self.months(period))

    def rate(self, period: Period) -> Fraction:
        return Fraction(self.count(period), self.member_months(period) or 1)

    def empty_months(self, period: Period) -> list[Period]:
        return [month for month in self.months(period) if not self.encounters[month.start]]


def warnings(
    data: PlanData,
    period: Period,
    dated_by: DatedBy = "service",
    *,
    claim_type: str = "",
    received_by: date = date.max,
) -> list[str]:
    """Return a sentence for each sign that the period's encounters are not all there.

    The signs are a month with members and no encounters, and encounters per member that halve or
    double. With a `claim_type`, that type is checked as well as the whole. Encounters that arrived
    after `received_by` are taken to be missing. A week is too short to show either sign.
    """
    if period.cadence == "week":
        return []
    # Most of a scorecard's results ask the same.
    asked = ("volume warnings", period, dated_by, claim_type, received_by)
    if asked not in data.shared:
        data.shared[asked] = _warnings(data, period, dated_by, claim_type, received_by)
    return list(data.shared[asked])


def _warnings(
    data: PlanData, period: Period, dated_by: DatedBy, claim_type: str, received_by: date
) -> list[str]:
    rows = _counts(data, period, dated_by, received_by)
    enrolled = _members(data, period, {month for month, _, _ in rows})

    def volume(wanted: str) -> Volume:
        counts: Counter[date] = Counter()
        for month, of_type, count in rows:
            if wanted in ("", of_type):
                counts[month] += count
        return Volume(counts, enrolled)

    whole = volume("")
    if empty := whole.empty_months(period):
        when = period.label if len(empty) == len(period.parts("month")) else _listed(empty)
        if dated_by == "receipt":
            return [f"The plan had members in {when}, but sent no new encounter that was accepted."]
        return [f"The plan had members in {when}, but has no accepted encounter for their care."]
    found = list(swings(whole, period, "encounters", fewest=0))
    if claim_type and not found:
        found += swings(volume(claim_type), period, f"{claim_type} encounters", FEWEST_EXPECTED)
    if dated_by == "receipt" and (skipped := _skipped_months(data, period)):
        found.append(
            f"The plan had members in {_listed(skipped)}, and has sent encounters for later care, "
            "but none for theirs. A claim that is never sent counts as no error."
        )
    return found


def _skipped_months(data: PlanData, period: Period) -> list[Period]:
    """Return the months of care, from a year before the period, that the plan had passed over."""
    rows = partial_sums.sums(
        data,
        f"""SELECT date_trunc('month', start_date)::DATE AS month, count(*) AS count
            FROM {claims.sendings(data)}
            WHERE {_LASTING} AND received_on <= $end AND start_date IS NOT NULL GROUP BY ALL""",
        {"end": period.end},
        by=["month"],
        basis="by_encounter",
    )
    sent, gaps = {row["month"] for row in rows}, []
    month = Period.containing(period.start, "month").shifted(-12)
    while month.start < max(sent, default=date.min):
        if month.start not in sent:
            gaps.append(month.start)
        month = month.shifted(1)
    return sorted(Period.containing(day, "month") for day in members.count_by_month(data, gaps))


def swings(volume: Volume, period: Period, what: str, fewest: int) -> Iterator[str]:
    """Say how the volume halved or doubled. With under `fewest` expected, only a fall to none counts."""
    months, rate = volume.months(period), volume.rate(period)
    if not months:
        return
    year_before = period.year_earlier()
    for earlier in dict.fromkeys([period.shifted(-1), year_before]):
        before = volume.rate(earlier)
        if not before or (rate and before * volume.member_months(period) < fewest):
            continue
        # A period that lacks a month, as the first one loaded often does, is no ground for a rise.
        doubled = rate > 2 * before and not volume.empty_months(earlier)
        if 2 * rate <= before or (doubled and volume.count(period) >= FEWEST_EXPECTED):
            yield (
                f"{what.capitalize()} per member per month {'rose' if doubled else 'fell'} from "
                f"{half_up(before, 4):f} in {earlier.label} to {half_up(rate, 4):f} in "
                f"{period.label}."
            )
            return
    usual = median(volume.rate(month) for month in months)
    thin = [
        month
        for month in months
        if 2 * volume.rate(month) <= usual
        and usual * volume.member_months(month) >= FEWEST_EXPECTED
    ]
    if thin:
        yield (
            f"In {_listed(thin)} the plan had no more than half as many {what} per member as in "
            f"a usual month of {period.label}."
        )


def _listed(months: list[Period]) -> str:
    *others, last = (month.label for month in months)
    return f"{', '.join(others)} and {last}" if others else last


def _card(period: Period) -> Period:
    """Return the period of the scorecard, whose results share one count."""
    return Period.containing(period.start, "quarter") if period.cadence == "month" else period


def _counts(
    data: PlanData, period: Period, dated_by: DatedBy, received_by: date
) -> list[tuple[date, str, int]]:
    """Count the encounters of the period and the year before it, by month and claim type."""
    if dated_by == "receipt":
        day = "received_on"
        source = f"{claims.sendings(data)} WHERE {_LASTING}"
    else:
        day, source = "start_date", "live WHERE true"
        if received_by < data.inputs.as_of:
            source = f"({_ARRIVED}) WHERE true"
    card = _card(period)
    rows = partial_sums.sums(
        data,
        f"""SELECT date_trunc('month', day)::DATE AS month, claim_type, sum(count)::BIGINT AS count
            FROM (SELECT {day} AS day, claim_type, count(*) AS count
                  FROM {source} AND {day} BETWEEN $start AND least($end, $by) GROUP BY ALL)
            GROUP BY ALL""",
        {"start": card.start.replace(year=card.start.year - 1), "end": card.end, "by": received_by},
        by=["month", "claim_type"],
        basis="by_encounter",
    )
    return [(row["month"], row["claim_type"], row["count"]) for row in rows]


def _members(data: PlanData, period: Period, with_encounters: set[date]) -> dict[date, int]:
    """Count the members of the period's ended months, and of earlier ones that can be a baseline."""
    card = _card(period)
    wanted = set(card.parts("month"))
    for earlier in (card.shifted(-1), card.year_earlier()):
        if any(month.start in with_encounters for month in earlier.parts("month")):
            wanted.update(earlier.parts("month"))
    ended = sorted(month.start for month in wanted if month.end < data.inputs.as_of)
    return members.count_by_month(data, ended)
