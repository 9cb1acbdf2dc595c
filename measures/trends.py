"""A result among the plan's results for the periods around it, laid out for a chart."""

import math
from dataclasses import dataclass
from decimal import Decimal

from measures.models import Result
from portal.accounts.models import Member
from portal.periods import MONTHS_IN, Period

MOST_PERIODS, LATER_PERIODS = 12, 3
# The plot's edges within the chart's view box, which is 640 by 230.
LEFT, RIGHT, TOP, BOTTOM = 64, 630, 14, 186


@dataclass(frozen=True)
class Point:
    result: Result
    x: int
    y: int | None
    # The two lines of its label, such as Q3 and 2016. A year is written where it changes.
    part: str
    year: str


@dataclass(frozen=True)
class Trend:
    points: list[Point]
    # SVG path data.
    line: str
    standards: str
    ticks: list[tuple[int, str]]


def trend_of(result: Result, member: Member) -> Trend:
    standing = (
        Result.visible_to(member)
        .filter(Result.STANDING, run__scorecard__plan=result.run.scorecard.plan_id)
        .filter(measure=result.measure, stratum=result.stratum)
        .select_related("run__rulebook")
    )
    found = {_place(e.span): e for e in standing if e.span.cadence == result.span.cadence}
    own = _place(result.span)
    found[own] = result
    last = min(max(found), max(own + LATER_PERIODS, min(found) + MOST_PERIODS - 1))
    return _chart([found[place] for place in sorted(found) if last - MOST_PERIODS < place <= last])


def _place(period: Period) -> int:
    return (period.start.year * 12 + period.start.month - 1) // MONTHS_IN[period.cadence]


def _chart(results: list[Result]) -> Trend:
    figures = [Decimal(f) for r in results for f in (r.value, *r.bounds.values()) if f]
    ticks = _ticks(min([Decimal(0), *figures]), max([Decimal(0), *figures]))
    # A period with no scorecard keeps its place, as a gap in the line.
    places = [_place(result.span) - _place(results[0].span) for result in results]
    step = (RIGHT - LEFT) / (places[-1] + 1)

    def height(figure: Decimal | str) -> int:
        return round(
            BOTTOM - (BOTTOM - TOP) * (Decimal(figure) - ticks[0]) / (ticks[-1] - ticks[0])
        )

    points, standards, year = [], [], ""
    for index, result in zip(places, results, strict=True):
        left, right = round(LEFT + index * step), round(LEFT + (index + 1) * step)
        part, _, own_year = result.span.label.rpartition(" ")
        y = height(result.value) if result.value else None
        points.append(
            Point(result, (left + right) // 2, y, part[:3], own_year * (own_year != year))
        )
        standards += [f"M{left} {height(bound)}H{right}" for bound in result.bounds.values()]
        year = own_year
    drawn = {place: p for place, p in zip(places, points, strict=True) if p.y is not None}
    line = "".join(f"{'L' if place - 1 in drawn else 'M'}{p.x} {p.y}" for place, p in drawn.items())
    return Trend(points, line, "".join(standards), [(height(t), f"{t:,f}") for t in ticks])


def _ticks(low: Decimal, high: Decimal) -> list[Decimal]:
    """Round figures, evenly spaced, that take in both ends."""
    high = high if high > low else low + 1
    rough = (high - low) / 5
    unit = Decimal(1).scaleb(rough.adjusted())
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough).normalize()
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
