"""Find the days that a change in volume falls on."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import accumulate, pairwise

from measures.data_quality.drift.history import History, Series, days_of, is_day_off
from measures.data_quality.drift.volume import Reading

Span = tuple[date, date]


def expected_by_day(
    history: History, series: Series, readings: Sequence[Reading], delays: Mapping[int, int]
) -> dict[date, float]:
    """Spread each month's expected encounters over its days.

    `delays` counts earlier encounters by the days that they took to arrive. It tells how much
    less has arrived yet of a month's later days.
    """
    arrived = list(accumulate(delays.get(days, 0) for days in range(max(delays, default=0) + 1)))
    cutoff, holidays = history.months[-2].end, set(history.holidays)
    expected: dict[date, float] = {}
    for reading in readings:
        weights = {
            day: (series.day_off_weight if is_day_off(day, holidays) else 1)
            * arrived[min((cutoff - day).days, len(arrived) - 1)]
            for day in days_of(history.months[reading.month])
        }
        if reading.expected and (whole := sum(weights.values())):
            expected |= {day: reading.expected * part / whole for day, part in weights.items()}
    return expected


def changed_days(
    expected: Mapping[date, float], observed: Mapping[date, int], change: float
) -> Span | None:
    """Return the run of days that is most like a change of that proportion, and least like none."""
    best, found, total, first = 0.0, None, 0.0, None
    way = 1 if change > 0 else -1
    for day in sorted(expected):
        if total <= 0:
            total, first = 0.0, day
        total += way * (observed.get(day, 0) - expected[day] * (1 + change / 2))
        if first and total > best:
            best, found = total, (first, day)
    return found


def silence(received: Sequence[date], since: date, as_of: date) -> Span | None:
    """Return the longest wait between deliveries after `since`, if it is far beyond any before."""
    waits = [(later - earlier, earlier, later) for earlier, later in pairwise([*received, as_of])]
    before = [wait for wait, _, ended in waits if ended < since]
    after = [each for each in waits if each[2] >= since]
    if not (before and after) or max(after)[0] < 1.5 * max(before):
        return None
    return max(after)[1:]
