"""Years, quarters, months and ISO weeks: 2016, FY2017, 2016Q3, 2016-07 and 2016-W27.

A fiscal year is named for the year in which it ends. `str(period)` is what is stored, and it reads
back without a rulebook: FY2017 ends in June, and any other names its last month, as FY2017-SEP does.
`period.name` leaves that month out, and `Period.parse(name, year_starts)` reads it back.
"""

import calendar
import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache
from typing import Literal

Cadence = Literal["year", "quarter", "month", "week"]
# A week is not made of months, so it has no entry.
MONTHS_IN: dict[Cadence, int] = {"year": 12, "quarter": 3, "month": 1}
SHORTEST_FIRST: tuple[Cadence, ...] = ("week", "month", "quarter", "year")
JANUARY, JULY = 1, 7
WEEKS_IN_A_YEAR = 52
# The first year that a period can name.
FIRST_YEAR = 1900
_LAST_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV")
_YEAR = "(?P<year>(?:19|20|21)[0-9]{2})"
_WRITTEN = re.compile(
    rf"{_YEAR}(?:-?Q(?P<quarter>[1-4])|-(?P<month>0[1-9]|1[0-2])|-?W(?P<week>[0-9]{{2}}))?"
)
_FISCAL = re.compile(rf"FY{_YEAR}(?:-(?P<last_month>{'|'.join(_LAST_MONTHS)}))?")


@dataclass(frozen=True, order=True)
class Period:
    start: date
    cadence: Cadence

    # A page can name the same few periods thousands of times, so they are made once and shared.
    @classmethod
    @lru_cache(maxsize=2048)
    def parse(cls, text: str, year_starts: int | None = None) -> "Period":
        """Read a period. For text that a person or a program sent, give the state's `year_starts`."""
        written = text.strip().upper()
        if match := _FISCAL.fullmatch(written):
            return _fiscal_year(text, int(match["year"]), match["last_month"], year_starts)
        if not (match := _WRITTEN.fullmatch(written)):
            year = "2016" if year_starts in (None, JANUARY) else "FY2017"
            raise ValueError(
                f'"{text}" is not a period. Write it as {year}, 2016Q3 or 2016-07, '
                "or a week as 2016-W27."
            )
        number = int(match["year"])
        if match["week"]:
            try:
                return cls(date.fromisocalendar(number, int(match["week"]), 1), "week")
            except ValueError:
                last = date(number, 12, 28).isocalendar().week
                raise ValueError(
                    f'"{text}" is not a period. The weeks of {number} are W01 to W{last}.'
                ) from None
        if match["quarter"]:
            return cls(date(number, int(match["quarter"]) * 3 - 2, 1), "quarter")
        return cls(date(number, int(match["month"] or 1), 1), "month" if match["month"] else "year")

    @classmethod
    @lru_cache(maxsize=2048)
    def containing(cls, day: date, cadence: Cadence, year_starts: int = JANUARY) -> "Period":
        """Return the period that has this day. Quarters are the calendar's in any kind of year."""
        if cadence == "week":
            return cls(day - timedelta(days=day.weekday()), cadence)
        first = year_starts if cadence == "year" else JANUARY
        return _starting(_month_number(day) - (day.month - first) % MONTHS_IN[cadence], cadence)

    @classmethod
    def of_year(cls, number: int, year_starts: int = JANUARY) -> "Period":
        """Return the calendar or fiscal year that ends in that year."""
        return cls.containing(date(number, 1, 1), "year", year_starts)

    @cached_property
    def end(self) -> date:
        return self.shifted(1).start - timedelta(days=1)

    @cached_property
    def middle(self) -> date:
        """The day that decides which longer period holds this one. A week's is its Thursday."""
        return self.start + (self.end - self.start) // 2

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def is_fiscal(self) -> bool:
        return self.cadence == "year" and self.start.month != JANUARY

    @property
    def year(self) -> int:
        """The year in the period's name."""
        return self.middle.year if self.cadence == "week" else self.end.year

    @cached_property
    def label(self) -> str:
        month = calendar.month_name[self.start.month]
        if self.cadence == "week":
            return f"Week of {month} {self.start.day}, {self.start.year}"
        if self.cadence == "quarter":
            return f"Q{self.start.month // 3 + 1} {self.year}"
        if self.cadence == "month":
            return f"{month} {self.year}"
        return f"FY {self.year}" if self.is_fiscal else str(self.year)

    @cached_property
    def name(self) -> str:
        """The period as people and programs write it."""
        if self.cadence == "week":
            return f"{self.year}-W{self.start.isocalendar().week:02}"
        if self.cadence == "quarter":
            return f"{self.year}Q{self.start.month // 3 + 1}"
        if self.cadence == "month":
            return f"{self.year}-{self.start.month:02}"
        return f"FY{self.year}" if self.is_fiscal else str(self.year)

    def shifted(self, periods: int) -> "Period":
        if self.cadence == "week":
            return Period(self.start + timedelta(weeks=periods), "week")
        months = _month_number(self.start) + periods * MONTHS_IN[self.cadence]
        return _starting(months, self.cadence)

    def year_earlier(self) -> "Period":
        """Return the same period a year before. For a week, that is 52 weeks before."""
        if self.cadence == "week":
            return self.shifted(-WEEKS_IN_A_YEAR)
        return self.shifted(-12 // MONTHS_IN[self.cadence])

    def overlapping(self, cadence: Cadence, year_starts: int | None = None) -> list["Period"]:
        """Return the periods of that cadence that share a day with this one.

        Without `year_starts`, a year is its own kind of year and any other period is the calendar's.
        """
        own = self.start.month if self.cadence == "year" else JANUARY
        return list(_overlapping(self, cadence, year_starts or own))

    def parts(self, cadence: Cadence, year_starts: int | None = None) -> list["Period"]:
        """Return the periods of that cadence that lie wholly within this one."""
        return [part for part in self.overlapping(cadence, year_starts) if self.covers(part)]

    def held(self, cadence: Cadence, year_starts: int | None = None) -> list["Period"]:
        """Return its parts, and any period that crosses its edge but lies mostly within it."""
        return [part for part in self.overlapping(cadence, year_starts) if self.holds(part)]

    def holder(self, cadence: Cadence, year_starts: int = JANUARY) -> "Period":
        """Return the one period of that cadence, no shorter than this one, that holds it."""
        if cadence == self.cadence:
            return self
        return Period.containing(self.middle, cadence, year_starts)

    def holds(self, other: "Period") -> bool:
        if other.cadence == self.cadence:
            return other == self
        return other.days < self.days and self.start <= other.middle <= self.end

    def is_one(self, cadence: Cadence, year_starts: int) -> bool:
        """Return whether it is one week, month, quarter or year of the state's kind, as asked."""
        return self == Period.containing(self.start, cadence, year_starts)

    def covers(self, other: "Period") -> bool:
        return self.start <= other.start and other.end <= self.end

    def overlaps(self, other: "Period") -> bool:
        return self.start <= other.end and other.start <= self.end

    def __str__(self) -> str:
        if self.is_fiscal and self.start.month != JULY:
            return f"{self.name}-{_LAST_MONTHS[self.end.month - 1]}"
        return self.name


@lru_cache(maxsize=2048)
def _overlapping(period: Period, cadence: Cadence, year_starts: int) -> tuple[Period, ...]:
    found = [Period.containing(period.start, cadence, year_starts)]
    while found[-1].end < period.end:
        found.append(found[-1].shifted(1))
    return tuple(found)


def word_for(cadence: Cadence, year_starts: int) -> str:
    return "fiscal year" if cadence == "year" and year_starts != JANUARY else cadence


def name_of(stored: str) -> str:
    """Return a stored period as people and programs write it. Other text is returned as it is."""
    return stored.partition("-")[0] if stored.startswith("FY") else stored


def _fiscal_year(text: str, number: int, last_month: str | None, year_starts: int | None) -> Period:
    if last_month:
        return Period.of_year(number, _LAST_MONTHS.index(last_month) + 2)
    if year_starts == JANUARY:
        raise ValueError(
            f'"{text}" is a fiscal year, and this rulebook uses calendar years. Give a year, a '
            "quarter or a month, written as 2016, 2016Q3 or 2016-07."
        )
    return Period.of_year(number, year_starts or JULY)


def _month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


@lru_cache(maxsize=2048)
def _starting(months: int, cadence: Cadence) -> Period:
    return Period(date(months // 12, months % 12 + 1, 1), cadence)
