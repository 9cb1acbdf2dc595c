"""A period's results as one grid of plans by measures."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from django.db.models import Case, Value, When
from django.db.models.fields.json import KT

from measures.models import Result, Run, Scorecard
from measures.scorecards import averages, wording
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion

MET, NOT_MET = Result.Status.MET.value, Result.Status.NOT_MET.value
NOT_APPLICABLE = Result.Status.NOT_APPLICABLE.value
# What the grid has in place of the status of a result that is not settled.
TOO_EARLY = "too_early"
MOST_LOOKED_BACK = 4


class Figure(NamedTuple):
    """As much of a result as the grid shows. Thousands of whole rows would be slow to load."""

    pk: int
    run: int
    measure: str
    period: str
    stratum: str
    stratum_name: str
    value: str
    status: str
    pace: str
    band: str | None = None

    def part(self, card: str) -> str:
        """What tells it from the measure's other results on that scorecard."""
        span = Period.parse(self.period)
        when = span.label.rpartition("," if span.cadence == "week" else " ")[0]
        return ", ".join(filter(None, [self.stratum_name, "" if self.period == card else when]))


class Summary(NamedTuple):
    """A cell of the grid: the result that it leads to, its two lines of text, and its tone."""

    result: int
    text: str
    detail: str
    tone: str


@dataclass(frozen=True)
class Heading:
    title: str
    detail: str
    measure: str
    suffix: str
    card: str
    # Each run's results under this heading.
    cells: dict[int, list[Figure]]

    @cached_property
    def statuses(self) -> set[str]:
        return {figure.status for cell in self.cells.values() for figure in cell}

    @cached_property
    def summaries(self) -> dict[int, Summary]:
        return {run: _summary(cell, self.suffix, self.card) for run, cell in self.cells.items()}


def _summary(figures: list[Figure], suffix: str, card: str) -> Summary:
    statuses = [figure.status for figure in figures]
    missed, met = statuses.count(NOT_MET), statuses.count(MET)
    if len(figures) > 1 and missed:
        first = figures[statuses.index(NOT_MET)]
        more = f", +{missed - 1} more" if missed > 1 else ""
        return Summary(
            first.pk, f"{missed} of {missed + met} missed", first.part(card) + more, "bad"
        )
    if early := [figure for figure in figures if figure.status == TOO_EARLY]:
        return _so_far(early, suffix, alone=len(figures) == 1)
    if len(figures) > 1 and met:
        return Summary(figures[statuses.index(MET)].pk, f"{met} of {met} met", "", "good")
    shown = [figure for figure in figures if figure.status != NOT_APPLICABLE] or figures
    rates = sorted([figure.value for figure in shown if figure.value], key=float)
    ends = [wording.figure(rate, suffix) for rate in dict.fromkeys(rates[:1] + rates[-1:])]
    verdict = wording.verdict(shown[0].status, shown[0].band)
    return Summary(shown[0].pk, " to ".join(ends) or "No rate", *verdict)


def _so_far(early: list[Figure], suffix: str, *, alone: bool) -> Summary:
    behind = [figure for figure in early if figure.pace == Result.Pace.BEHIND]
    first = (behind or early)[0]
    if alone:
        pace = f": {Result.Pace(first.pace).label.lower()}" if first.pace else ""
        text = wording.figure(first.value, suffix) if first.value else "No rate"
        return Summary(first.pk, text, wording.TOO_EARLY + pace, "plain")
    pace = "On pace" if all(figure.pace for figure in early) else ""
    detail = f"{len(behind)} of {len(early)} behind pace" if behind else pace
    return Summary(first.pk, wording.TOO_EARLY, detail, "plain")


@dataclass
class PlanSummary:
    plan: str
    card: int | None = None
    run: int | None = None
    final: bool = False
    missed: int = 0


@dataclass
class Overview:
    period: Period
    periods: list[Period]
    show: str
    plans: list[PlanSummary]
    headings: list[Heading] = field(default_factory=list)
    # In words, one for each heading; or none at all.
    averages: list[str] = field(default_factory=list)
    # The titles of the measures that apply to no plan, and so get no heading.
    inapplicable: list[str] = field(default_factory=list)
    # Whether some of its results are not settled.
    too_early: bool = False
    # What else can be shown: each kind of choice, with its keys and their names.
    choices: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def scored(self) -> list[PlanSummary]:
        return [plan for plan in self.plans if plan.card]

    @property
    def missing(self) -> int:
        return sum(plan.missed > 0 for plan in self.plans)

    @property
    def final(self) -> int:
        return sum(plan.final for plan in self.plans)


def periods_of(member: Membership, plan: Plan | None = None) -> list[Period]:
    """Those with a scorecard, latest first. A year comes after its last quarter."""
    cards = Scorecard.visible_to(member)
    written = (
        (cards.filter(plan=plan) if plan else cards)
        .order_by()
        .values_list("period", flat=True)
        .distinct()
    )
    return sorted(map(Period.parse, written), key=lambda p: (p.end, p.start), reverse=True)


def last_ended(periods: list[Period], today: date) -> Period:
    return next((period for period in periods if period.end < today), periods[0])


def last_judged(membership: Membership, periods: list[Period]) -> Period:
    """Return the latest ended period in which a result has settled as met or missed."""
    today = membership.state.today()
    for period in [period for period in periods if period.end < today][:MOST_LOOKED_BACK]:
        runs = Scorecard.visible_to(membership).filter(period=str(period)).values("run")
        if Result.unscoped.filter(run__in=runs, settled=True, status__in=[MET, NOT_MET]).exists():
            return period
    return last_ended(periods, today)


def overview_of(member: Membership, period: str = "", show: str = "") -> Overview | None:
    """`show` is `measure:KEY` or `stratum:KEY`. What is not on offer gives the default."""
    periods = periods_of(member)
    if not periods:
        return None
    written = {text: p for p in periods for text in (p.name, str(p))}
    chosen = written.get(period) or last_judged(member, periods)
    cards = Scorecard.visible_to(member).filter(period=str(chosen))
    found = list(cards.values_list("plan", "pk", "run__final_version", "run", averages.COMPUTED_AT))
    measures, missed = _of_runs(frozenset(row[3:] for row in found), chosen)
    grid = Overview(chosen, periods, show, _plan_summaries(member, found, missed))
    grid.too_early = any(TOO_EARLY in heading.statuses for heading in measures)
    apply = [h for h in measures if h.statuses != {NOT_APPLICABLE}]
    grid.choices = {
        "Rates of one population or claim type": _shared_strata(apply),
        "Every rate of one measure": {f"measure:{h.measure}": h.title for h in measures},
    }
    if not any(show in offered for offered in grid.choices.values()):
        grid.show = ""
    what, _, key = grid.show.partition(":")
    if what == "measure":
        grid.headings = _parts(next(h for h in measures if h.measure == key))
    elif what == "stratum":
        grid.headings = [each for h in apply if (each := _of_stratum(h, key)).cells]
    else:
        grid.headings = apply
        grid.inapplicable = [h.title for h in measures if h.statuses == {NOT_APPLICABLE}]
    grid.averages = _averages(grid, member)
    return grid


@lru_cache(maxsize=16)
def _of_runs(
    runs: frozenset[tuple[int, str]], period: Period
) -> tuple[list[Heading], Counter[int]]:
    """A heading for each measure, and each run's misses. A run's results never change."""
    ids = [run for run, _ in runs]
    # Only yearly measures have bands, and looking into every row's JSON takes time.
    band = [KT("extra__band")] if period.cadence == "year" else []
    status = Case(When(Result.TOO_EARLY, then=Value(TOO_EARLY)), default="status")
    fields = [status if name == "status" else name for name in Figure._fields[:-1]]
    rows = Result.unscoped.filter(run__in=ids).values_list(*fields, *band)
    figures = [Figure(*row) for row in rows]
    used = Run.unscoped.filter(pk__in=ids).values("rulebook")
    versions = RulebookVersion.unscoped.filter(pk__in=used).order_by("number")
    missed = Counter(figure.run for figure in figures if figure.status == NOT_MET)
    return _by_measure(figures, versions, str(period)), missed


def _plan_summaries(
    membership: Membership, cards: list[Any], missed: Counter[int]
) -> list[PlanSummary]:
    plans = {
        pk: PlanSummary(name) for pk, name in Plan.visible_to(membership).values_list("pk", "name")
    }
    for plan, card, version, run, _ in cards:
        plans[plan] = PlanSummary(plans[plan].plan, card, run, bool(version), missed[run])
    return list(plans.values())


def _by_measure(
    figures: list[Figure], versions: Iterable[RulebookVersion], card: str
) -> list[Heading]:
    """In the rulebook's order, with those that are held to a standard first."""
    cells: dict[str, dict[int, list[Figure]]] = defaultdict(lambda: defaultdict(list))
    for figure in figures:
        cells[figure.measure][figure.run].append(figure)
    headings = {
        key: Heading(
            wording.titles_in(version)[key], kind.rate_name, key, kind.suffix, card, cells[key]
        )
        for version in versions
        for key, kind in wording.kinds_in(version).items()
        if key in cells
    }
    return sorted(
        headings.values(), key=lambda heading: not heading.statuses & {MET, NOT_MET, TOO_EARLY}
    )


def _shared_strata(measures: list[Heading]) -> dict[str, str]:
    names: dict[str, list[str]] = defaultdict(list)
    for heading in measures:
        example = next(iter(heading.cells.values()))
        for stratum, name in {f.stratum: f.stratum_name for f in example if f.stratum}.items():
            names[f"stratum:{stratum}"].append(name)
    return {key: found[0] for key, found in names.items() if len(found) > 1}


def _of_stratum(whole: Heading, stratum: str) -> Heading:
    cells = {
        run: own
        for run, cell in whole.cells.items()
        if (own := [figure for figure in cell if figure.stratum == stratum])
    }
    return replace(whole, cells=cells)


def _parts(whole: Heading) -> list[Heading]:
    parts: dict[tuple[str, str], Heading] = {}
    for run, cell in whole.cells.items():
        for figure in cell:
            if (key := (figure.period, figure.stratum)) not in parts:
                title = figure.part(whole.card) or whole.title
                parts[key] = replace(whole, title=title, cells={})
            parts[key].cells[run] = [figure]
    return list(parts.values())


def _averages(grid: Overview, membership: Membership) -> list[str]:
    """Only a heading with one rate a plan has one. They are left out if most would be blank."""
    cells = [next(iter(heading.cells.values())) for heading in grid.headings]
    if sum(len(cell) == 1 for cell in cells) * 2 < len(cells):
        return []
    means, shown = averages.state_averages(membership, [grid.period]), []
    for heading, (first, *others) in zip(grid.headings, cells, strict=True):
        mean = None if others else means.get((first.measure, first.period, first.stratum))
        shown.append("" if mean is None else wording.figure(mean, heading.suffix))
    return shown if any(shown) else []
