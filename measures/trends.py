"""A result among the plan's results for the periods around it, laid out for a chart."""

import math
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from measures.models import Result
from portal.accounts.models import Member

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
    others = [each for each in standing if each.span.cadence == result.span.cadence]
    earlier = sorted((e for e in others if e.span < result.span), key=lambda e: e.span)
    later = sorted((e for e in others if e.span > result.span), key=lambda e: e.span)
    later = later[: max(LATER_PERIODS, MOST_PERIODS - 1 - len(earlier))]
    return _chart([*earlier, result, *later][-MOST_PERIODS:])


def _chart(results: list[Result]) -> Trend:
    figures = [Decimal(f) for r in results for f in (r.value, *r.bounds.values()) if f]
    ticks = _ticks(min([Decimal(0), *figures]), max([Decimal(0), *figures]))
    step = (RIGHT - LEFT) / len(results)

    def height(figure: Decimal | str) -> int:
        return round(
            BOTTOM - (BOTTOM - TOP) * (Decimal(figure) - ticks[0]) / (ticks[-1] - ticks[0])
        )

    points, standards, year = [], [], ""
    for index, result in enumerate(results):
        left, right = round(LEFT + index * step), round(LEFT + (index + 1) * step)
        part, _, own_year = result.span.label.rpartition(" ")
        y = height(result.value) if result.value else None
        points.append(
            Point(result, (left + right) // 2, y, part[:3], own_year * (own_year != year))
        )
        standards += [f"M{left} {height(bound)}H{right}" for bound in result.bounds.values()]
        year = own_year
    stretches = (own for has_rate, own in groupby(points, lambda p: p.y is not None) if has_rate)
    line = "".join("M" + "L".join(f"{p.x} {p.y}" for p in stretch) for stretch in stretches)
    return Trend(points, line, "".join(standards), [(height(t), f"{t:,f}") for t in ticks])


def _ticks(low: Decimal, high: Decimal) -> list[Decimal]:
    """Round figures, evenly spaced, that take in both ends."""
    high = high if high > low else low + 1
    rough = (high - low) / 5
    unit = Decimal(1).scaleb(rough.adjusted())
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough).normalize()
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
