"""A series' volume by month and its lag triangle, as pages and the API show them."""

from dataclasses import dataclass
from functools import cached_property
from statistics import median

from django.http import Http404

from measures.data_quality import wording
from measures.data_quality.drift.history import ALERT_MONTHS, MATURE_LAG, Series
from measures.data_quality.drift.volume import FEWEST_EXPECTED, FEWEST_MONTHS, Reading
from measures.data_quality.models import DriftAnalysis
from portal.periods import Period

SHADES = 5


@dataclass(frozen=True)
class MonthVolume:
    month: Period
    members: int
    # All that have arrived, whereas the reading counts those that had by the end of last month.
    encounters: int
    reading: Reading
    source: str

    @property
    def expected(self) -> int | None:
        return round(self.reading.expected or 0) if self.is_judged else None

    @property
    def change(self) -> float | None:
        return round(100 * self.reading.change, 1) if self.is_judged else None

    @property
    def status(self) -> str:
        return wording.VERDICTS[self.reading.verdict][0]

    @property
    def tone(self) -> str:
        return wording.VERDICTS[self.reading.verdict][1]

    @property
    def why_not_judged(self) -> str:
        return wording.VERDICTS[self.reading.verdict][2]

    @property
    def is_judged(self) -> bool:
        return not self.why_not_judged


@dataclass(frozen=True)
class Cell:
    encounters: int
    shade: int
    # Whether it is under half of what its column usually has for so many members.
    is_thin: bool
    is_under_way: bool


@dataclass(frozen=True)
class TriangleRow:
    month: Period
    # One for each lag up to a mature one, and one for all later lags. None is still to come.
    cells: list[Cell | None]
    total: int


@dataclass(frozen=True)
class Volume:
    analysis: DriftAnalysis
    series: Series

    @property
    def dimension(self) -> str:
        return wording.DIMENSIONS[self.series.dimension]

    @cached_property
    def first(self) -> int:
        """The first month in which the plan has any encounter."""
        arrivals = self.analysis.history.series["all"].arrivals
        return next((month for month, row in enumerate(arrivals) if any(row)), len(arrivals) - 1)

    @cached_property
    def months(self) -> list[MonthVolume]:
        history, key = self.analysis.history, self.series.key
        return [
            MonthVolume(
                month := history.months[each.month],
                history.members[each.month],
                sum(self.series.arrivals[each.month]),
                each,
                f"volume:{self.analysis.plan_id}:{month}:{key}",
            )
            for each in self.analysis.readings(key)[self.first :]
        ]

    @property
    def last_year(self) -> list[MonthVolume]:
        return self.months[-ALERT_MONTHS:]

    @property
    def encounters(self) -> int:
        return sum(month.encounters for month in self.last_year)

    @property
    def months_judged(self) -> int:
        return sum(month.is_judged for month in self.last_year)

    @property
    def months_alarming(self) -> int:
        return sum(month.reading.is_alarming for month in self.last_year)

    @property
    def reasons(self) -> dict[str, str]:
        return {each.status: each.why_not_judged for each in self.months if not each.is_judged}

    def triangle(self) -> list[TriangleRow]:
        history, arrivals = self.analysis.history, self.series.arrivals
        shown = range(max(self.first, len(arrivals) - 1 - ALERT_MONTHS), len(arrivals))
        late = MATURE_LAG + 1
        rows = {
            m: [*arrivals[m][:late], *([sum(arrivals[m][late:])] if arrivals[m][late:] else [])]
            for m in shown
        }
        most, members = max(map(max, rows.values())) or 1, [each or 1 for each in history.members]

        def cell(month: int, lag: int) -> Cell | None:
            if lag >= len(rows[month]):
                return None
            count, is_under_way = rows[month][lag], lag == len(arrivals[month]) - 1
            column = [rows[m][lag] / members[m] for m in shown if lag < len(arrivals[m]) - 1]
            usual = median(column) * members[month] if len(column) >= FEWEST_MONTHS else 0
            is_thin = not is_under_way and usual >= FEWEST_EXPECTED and 2 * count < usual
            return Cell(count, -(-SHADES * count // most), is_thin, is_under_way)

        return [
            TriangleRow(history.months[m], [cell(m, lag) for lag in range(late + 1)], sum(rows[m]))
            for m in shown
        ]


def volumes_of(analysis: DriftAnalysis) -> list[Volume]:
    """Return every series: the whole plan, then claim types, services and providers, largest first."""
    order = list(wording.DIMENSIONS)
    found = sorted(
        analysis.history.series.values(), key=lambda s: (order.index(s.dimension), -s.total, s.key)
    )
    return [Volume(analysis, series) for series in found]


def volume_of(analysis: DriftAnalysis | None, key: str) -> Volume:
    if analysis is None or key not in analysis.history.series:
        raise Http404
    return Volume(analysis, analysis.history.series[key])
