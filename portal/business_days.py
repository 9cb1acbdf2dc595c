"""Business days: every day but weekends and the state's holidays."""

from collections.abc import Container
from datetime import date, timedelta

SATURDAY = 5


def add_business_days(start: date, days: int, holidays: Container[date]) -> date:
    """The last day of a deadline of `days` business days. `start` is day 0."""
    day = start
    while days > 0:
        day += timedelta(days=1)
        if day.weekday() < SATURDAY and day not in holidays:
            days -= 1
    return day
