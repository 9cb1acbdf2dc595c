"""A result among the plan's results for the periods around it, laid out for a chart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import F

from measures.models import Result, Scorecard
from measures.scorecards import averages, wording
from portal.accounts.models import Membership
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
    average: Decimal | None
    # Whether it is one of the results that the trend was drawn for.
    here: bool
    run_status: str


@dataclass(frozen=True)
class Trend:
    points: list[Point]
    # SVG path data.
    line: str
    standards: str
    ticks: list[tuple[int, str]]
    averages: str
    average_marks: str
    # The latest of the results that it was drawn for.
    subject: Result
    suffix: str

    @property
    def title(self) -> str:
        return ": ".join(filter(None, [wording.title_of(self.subject), self.subject.stratum_label]))

    @property
    def has_miss(self) -> bool:
        return any(point.result.missed for point in self.points)


def trend_of(result: Result, member: Membership) -> Trend:
    return trends_of([result], member)[0]


def trends_of(results: Sequence[Result], member: Membership) -> list[Trend]:
    """One for each measure and stratum among these results of one run."""
    if not results:
        return []
    series = _current_near(results, member)
    subjects = {(result.measure, result.stratum): result for result in results}
    shown = {}
    for key, subject in subjects.items():
        found, own = series[key], _place(subject.span)
        last = min(max(found), max(own + LATER_PERIODS, min(found) + MOST_PERIODS - 1))
        shown[key] = [found[at] for at in sorted(found) if last - MOST_PERIODS < at <= last]
    cards = {averages.card_of(result.span) for each in shown.values() for result in each}
    means = averages.state_averages(member, cards, {measure for measure, _ in subjects})
    here = {result.pk for result in results}
    return [_chart(shown[key], subject, here, means) for key, subject in subjects.items()]


def _current_near(
    results: Sequence[Result], membership: Membership
) -> dict[tuple[str, str], dict[int, Result]]:
    """By measure and stratum, then by place. The given results take the places of those that stand."""
    spans = {result.span for result in results}
    near = {str(s.shifted(by)) for s in spans for by in range(1 - MOST_PERIODS, MOST_PERIODS)}
    run = results[0].run
    cards = Scorecard.visible_to(membership).filter(plan=run.scorecard.plan_id)
    current = Result.visible_to(membership).filter(
        run__in=cards.values("run"),
        measure__in={result.measure for result in results},
        stratum__in={result.stratum for result in results},
        period__in=near,
    )
    series: dict[tuple[str, str], dict[int, Result]] = {(r.measure, r.stratum): {} for r in results}
    cadences = {result.measure: result.span.cadence for result in results}
    for result in results:
        result.final_version = run.final_version  # type: ignore[attr-defined]
    for each in [*current.annotate(final_version=F("run__final_version")), *results]:
        if (each.measure, each.stratum) in series and each.span.cadence == cadences[each.measure]:
            series[each.measure, each.stratum][_place(each.span)] = each
    return series


def _place(period: Period) -> int:
    if period.cadence == "week":
        return period.start.toordinal() // 7
    return (period.start.year * 12 + period.start.month - 1) // MONTHS_IN[period.cadence]


def _axis_label(period: Period) -> tuple[str, str]:
    if period.cadence == "week":
        return f"{period.start.month}/{period.start.day}", str(period.start.year)
    part, _, year = period.label.rpartition(" ")
    return part[:3], year


def _chart(
    results: list[Result], subject: Result, here: set[int], means: dict[averages.Key, Decimal]
) -> Trend:
    figures = [
        Decimal(figure)
        for r in results
        for figure in (r.value, means.get(r.key), *r.bounds.values())
        if figure
    ]
    ticks = ticks_between(min([Decimal(0), *figures]), max([Decimal(0), *figures]))
    # A period with no scorecard keeps its place, as a gap in the line.
    places = [_place(result.span) - _place(results[0].span) for result in results]
    step = (RIGHT - LEFT) / (places[-1] + 1)

    def height(figure: Decimal | str) -> int:
        return round(
            BOTTOM - (BOTTOM - TOP) * (Decimal(figure) - ticks[0]) / (ticks[-1] - ticks[0])
        )

    points, standards, year, own, state = [], [], "", {}, {}
    for index, result in zip(places, results, strict=True):
        left, right = round(LEFT + index * step), round(LEFT + (index + 1) * step)
        part, own_year = _axis_label(result.span)
        x, y = (left + right) // 2, height(result.value) if result.value else None
        mean, label = means.get(result.key), (part, own_year * (own_year != year))
        points.append(Point(result, x, y, *label, mean, result.pk in here, _run_status(result)))
        standards += [f"M{left} {height(bound)}H{right}" for bound in result.bounds.values()]
        if y is not None:
            own[index] = f"{x} {y}"
        if mean is not None:
            state[index] = f"{x} {height(mean)}"
        year = own_year
    return Trend(
        points,
        _line(own),
        "".join(standards),
        [(height(tick), f"{tick:,f}") for tick in ticks],
        _line(state),
        "".join(f"M{spot}m-4-4h8v8h-8z" for spot in state.values()),
        subject,
        wording.kind_for(subject).suffix,
    )


def _run_status(result: Result) -> str:
    if result.final_version:  # type: ignore[attr-defined]
        return "Final"
    return "Provisional" if result.settled else "In progress"


def _line(spots: dict[int, str]) -> str:
    return "".join(f"{'L' if place - 1 in spots else 'M'}{spot}" for place, spot in spots.items())


def ticks_between(low: Decimal, high: Decimal) -> list[Decimal]:
    """Round figures, evenly spaced, that take in both ends."""
    high = high if high > low else low + 1
    rough = (high - low) / 5
    unit = Decimal(1).scaleb(rough.adjusted())
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough).normalize()
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
