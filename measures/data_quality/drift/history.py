"""What was counted of one plan's encounters. It is stored, and the detectors read nothing else."""

from collections.abc import Container
from datetime import date, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

from pydantic import BaseModel

from portal.business_days import SATURDAY
from portal.periods import Period

# The month under way, the twelve that can raise an alert, and twelve more to compare them with.
MONTHS = 25
ALERT_MONTHS = 12
# By this lag, nearly all of a month's encounters have arrived.
MATURE_LAG = 6
ALL = "all"
Dimension = Literal["all", "claim_type", "service", "provider"]


class Tally(NamedTuple):
    found: int
    total: int

    @property
    def rate(self) -> float:
        return self.found / self.total if self.total else 0.0


class Series(BaseModel):
    """The live encounters of one claim type, service or billing provider, or all of them."""

    dimension: Dimension
    code: str = ""
    label: str
    # By month of service and then by lag: those first accepted that many calendar months later.
    arrivals: list[list[int]]
    # The care on a weekend day or a holiday, as a share of a business day's.
    day_off_weight: float = 1
    # The share of these encounters that each other series also holds, where it is most of them.
    within: dict[str, float] = {}

    @property
    def key(self) -> str:
        return f"{self.dimension}.{self.code}" if self.code else self.dimension

    @property
    def total(self) -> int:
        return sum(map(sum, self.arrivals))

    def by_lag(self, month: int, lag: int) -> int:
        """Return the month's encounters that had arrived `lag` calendar months after it."""
        return sum(self.arrivals[month][: lag + 1])


class FileCount(BaseModel):
    """One file's claims, and those of them that repeat an encounter that is still live."""

    submission: int
    received_on: date
    claims: int
    repeats: int = 0
    accepted_repeats: int = 0
    first_served: date | None = None
    last_served: date | None = None


class History(BaseModel):
    """Every list of months runs from `months[0]` to the month of `as_of`."""

    format: Literal[1] = 1
    as_of: date
    first_received: date | None = None
    members: list[int]
    holidays: list[date] = []
    series: dict[str, Series] = {}
    # By claim type and field, as in "dental.billing_npi", and then by month of receipt.
    blanks: dict[str, list[Tally]] = {}
    files: list[FileCount] = []

    @cached_property
    def months(self) -> list[Period]:
        return months_to(self.as_of, len(self.members))

    @cached_property
    def days_off(self) -> list[int]:
        holidays = set(self.holidays)
        return [sum(is_day_off(day, holidays) for day in days_of(month)) for month in self.months]

    @cached_property
    def began(self) -> int:
        """The month of the plan's first file. It is negative if that was before `months`."""
        return self.index_of(self.first_received or self.as_of)

    def equal_lag(self, month: int, lag: int) -> int:
        """Return the lag at which to count a month, so as to compare it with another at `lag`.

        History that came all at once, in the plan's first files, has no true lags. It can be
        compared only with a month that is as good as whole.
        """
        return max(lag, self.began - month) if lag >= MATURE_LAG else lag

    def index_of(self, day: date) -> int:
        first = self.months[0].start
        return (day.year - first.year) * 12 + day.month - first.month

    def exposure(self, series: Series) -> list[float]:
        """Return each month's members times its business days. With no enrollment, just its days."""
        members = self.members if any(self.members) else [1] * len(self.members)
        return [
            count * (month.days - off * (1 - series.day_off_weight))
            for count, month, off in zip(members, self.months, self.days_off, strict=True)
        ]


def months_to(as_of: date, count: int = MONTHS) -> list[Period]:
    current = Period.containing(as_of, "month")
    return [current.shifted(back) for back in range(1 - count, 1)]


def days_of(month: Period) -> list[date]:
    return [month.start + timedelta(days=number) for number in range(month.days)]


def is_day_off(day: date, holidays: Container[date]) -> bool:
    return day.weekday() >= SATURDAY or day in holidays
