"""Estimate where a rate that grows as claims arrive will end up. No finding or charge rests on it."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction

from measures.engine import claims, partial_sums
from measures.engine.inputs import PlanData
from portal.periods import Cadence, Period
from portal.rounding import half_up

# With less than this share of the claims due in, chance would decide the estimate.
LEAST_SHARE = Fraction(1, 10)


@dataclass(frozen=True)
class Progress:
    """The share of the final count that should be in by now, and a sentence on why."""

    share: Fraction
    basis: str


def by_days(start: date, end: date, as_of: date) -> Progress:
    """Suppose that claims arrive evenly between the two dates."""
    gone, days = (min(as_of, end) - start).days + 1, (end - start).days + 1
    return Progress(Fraction(gone, days), f"{gone} of the {days} days measured have passed.")


def by_claims_lag(
    data: PlanData, period: Period, run_out_days: int, claim_types: Collection[str]
) -> Progress:
    """Suppose that claims arrive as they did for the plan's last settled period."""
    as_of, earlier = data.inputs.as_of, period.shifted(-1)
    while earlier.end + timedelta(days=run_out_days) >= as_of:
        earlier = earlier.shifted(-1)
    step: Cadence = "week" if period.cadence == "week" else "month"
    begun = [part for part in period.parts(step) if part.start <= as_of]
    # The query is the same from one day to the next, so that a run can build on the last one's.
    rows = partial_sums.sums(
        data,
        f"""SELECT claim_type, received_on, count(*) AS count FROM {claims.sendings(data)}
            WHERE is_initial AND ever_accepted AND start_date BETWEEN $start AND $end GROUP BY ALL""",
        {"start": earlier.start, "end": earlier.parts(step)[len(begun) - 1].end},
        by=["claim_type", "received_on"],
        basis="by_encounter",
    )
    own = [row for row in rows if row["claim_type"] in claim_types]
    if not own:
        even = by_days(period.start, begun[-1].end, as_of)
        lag = (
            "Claims still on their way are not allowed for, since no earlier period shows the lag."
        )
        return Progress(even.share, f"{even.basis} {lag}")
    same_point = earlier.start + (as_of - period.start)
    by_then = sum(row["count"] for row in own if row["received_on"] <= same_point)
    share = Fraction(by_then, sum(row["count"] for row in own))
    return Progress(
        share,
        f"At the same point for {earlier.label}, {half_up(share * 100)}% of the plan's claims "
        "had arrived.",
    )
