"""Calendar years, quarters and months, written 2016, 2016Q3 and 2016-07."""

import calendar
import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache
from typing import Literal

Cadence = Literal["year", "quarter", "month"]
MONTHS_IN: dict[Cadence, int] = {"year": 12, "quarter": 3, "month": 1}
_WRITTEN = re.compile(r"((?:19|20|21)[0-9]{2})(?:-?Q([1-4])|-(0[1-9]|1[0-2]))?")


@dataclass(frozen=True, order=True)
class Period:
    start: date
    cadence: Cadence

    # A page can name the same few periods thousands of times, so they are made once and shared.
    @classmethod
    @lru_cache(maxsize=2048)
    def parse(cls, text: str) -> "Period":
        match = _WRITTEN.fullmatch(text.strip().upper())
        if not match:
            raise ValueError(f'"{text}" is not a period. Write it as 2016, 2016Q3 or 2016-07.')
        year, quarter, month = match.groups()
        if quarter:
            return cls(date(int(year), int(quarter) * 3 - 2, 1), "quarter")
        return cls(date(int(year), int(month or 1), 1), "month" if month else "year")

    @classmethod
    @lru_cache(maxsize=2048)
    def containing(cls, day: date, cadence: Cadence) -> "Period":
        return cls(date(day.year, day.month - (day.month - 1) % MONTHS_IN[cadence], 1), cadence)

    @cached_property
    def end(self) -> date:
        return self.shifted(1).start - timedelta(days=1)

    @cached_property
    def label(self) -> str:
        if self.cadence == "quarter":
            return f"Q{self.start.month // 3 + 1} {self.start.year}"
        if self.cadence == "month":
            return f"{calendar.month_name[self.start.month]} {self.start.year}"
        return str(self.start.year)

    def shifted(self, periods: int) -> "Period":
        months = self.start.year * 12 + self.start.month - 1 + periods * MONTHS_IN[self.cadence]
        return _starting(months, self.cadence)

    def parts(self, cadence: Cadence) -> list["Period"]:
        """The periods of that cadence that lie wholly within this one."""
        count = MONTHS_IN[self.cadence] // MONTHS_IN[cadence]
        return [Period(self.start, cadence).shifted(step) for step in range(count)]

    def covers(self, other: "Period") -> bool:
        return self.start <= other.start and other.end <= self.end

    def __str__(self) -> str:
        return self._written

    @cached_property
    def _written(self) -> str:
        if self.cadence == "quarter":
            return f"{self.start.year}Q{self.start.month // 3 + 1}"
        if self.cadence == "month":
            return f"{self.start.year}-{self.start.month:02}"
        return str(self.start.year)


@lru_cache(maxsize=2048)
def _starting(months: int, cadence: Cadence) -> Period:
    return Period(date(months // 12, months % 12 + 1, 1), cadence)
