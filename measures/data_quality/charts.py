"""Lay out a bar for each month. templates/data_quality/bars.html draws it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from measures.data_quality.drift.volume import Verdict
from measures.data_quality.volumes import Volume
from measures.federal_checks.results import CheckResult
from measures.federal_checks.wording import suffix_of
from measures.scorecards.trends import ticks_between
from portal.periods import Period

LEFT, RIGHT, TOP, BOTTOM = 64, 630, 22, 186
_WIDEST_SLOT, _MOST_LABELS = 60, 8


@dataclass(frozen=True)
class Point:
    month: Period
    value: float
    # Drawn across the bar: what was expected, or the limits of a range.
    marks: Sequence[float]
    # "bad", "good", or "plain" for a month that was not judged.
    tone: str
    short_of: float = 0


@dataclass(frozen=True)
class Bar:
    tone: str
    outline: str
    marks: str
    # The outline of what a month that is too low is missing.
    missing: str
    # The middle of the bar, and a height that is clear of it and of its marks.
    x: int
    above: int
    month: str
    year: str


@dataclass(frozen=True)
class Chart:
    description: str
    ticks: list[tuple[int, str]]
    bars: list[Bar]


def of_volume(volume: Volume) -> Chart | None:
    points = [
        Point(
            m.month,
            m.reading.observed,
            [m.expected] if m.expected else [],
            m.tone,
            m.expected or 0 if m.reading.verdict == Verdict.LOW else 0,
        )
        for m in volume.months
    ]
    flagged = [f"{m.month.label} is {m.status.lower()}" for m in volume.months if m.tone == "bad"]
    return _chart(f"{volume.series.label}: encounters by month of service", points, flagged)


def of_check(results: Sequence[CheckResult]) -> Chart | None:
    tones = {True: "good", False: "bad", None: "plain"}
    points = [
        Point(
            r.month, float(r.rate), list(map(float, r.check.bounds.values())), tones[r.within_range]
        )
        for r in results
        if r.rate is not None
    ]
    flagged = [f"{r.month.label} is out of range" for r in results if r.within_range is False]
    check = results[0].check
    return _chart(f"{check.title} by month of receipt", points, flagged, suffix_of(check))


def _chart(title: str, points: list[Point], flagged: list[str], suffix: str = "") -> Chart | None:
    if not points:
        return None
    values = [0, *(value for point in points for value in (point.value, *point.marks))]
    ticks = ticks_between(Decimal(str(min(values))), Decimal(str(max(values))))
    low, high = float(ticks[0]), float(ticks[-1])
    slot = min((RIGHT - LEFT) / len(points), _WIDEST_SLOT)
    half = round(slot * 0.33)
    every = next(n for n in (1, 2, 3, 6) if len(points) <= n * _MOST_LABELS or n == 6)

    def y(value: float) -> int:
        return round(BOTTOM - (value - low) / (high - low) * (BOTTOM - TOP))

    def outline(x: int, bottom: float, top: float) -> str:
        return f"M{x - half} {y(bottom)}V{y(top)}H{x + half}V{y(bottom)}z"

    bars, year = [], 0
    for index, point in enumerate(points):
        x = round(LEFT + slot * (index + 0.5))
        is_named = (point.month.start.month - 1) % every == 0
        bars.append(
            Bar(
                point.tone,
                outline(x, 0, point.value),
                "".join(f"M{x - half - 3} {y(mark)}H{x + half + 3}" for mark in point.marks),
                outline(x, point.value, point.short_of) if point.short_of else "",
                x,
                y(max(0, point.value, *point.marks)) - 6,
                f"{point.month.start:%b}" if is_named else "",
                str(point.month.year) if is_named and point.month.year != year else "",
            )
        )
        year = point.month.year if is_named else year
    span = f"{points[0].month.label} to {points[-1].month.label}"
    said = [f"{title}, {span}", *flagged]
    return Chart(". ".join(said) + ".", [(y(float(t)), f"{t:,f}{suffix}") for t in ticks], bars)
