"""A period's results for every plan, fit to be made public. See disclosure.py for what is hidden."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.core.exceptions import PermissionDenied

from measures.kinds.utilization import Utilization
from measures.models import PublishedExport, Result, Scorecard
from measures.scorecards import averages, disclosure, earlier_exports, wording
from measures.scorecards.disclosure import ALL_PLANS, Figure, Hidden, Key
from portal.accounts.models import Membership
from portal.periods import Period
from portal.problems import Conflict
from portal.rounding import half_up
from portal.rulebooks.models import rules_of

MARK = "*"
Cell = str | int | Decimal | None


class Line(NamedTuple):
    plan: str
    measure: str
    period: str
    stratum: str
    numerator: Cell
    denominator: Cell
    rate: Cell
    unit: str
    standard: str
    status: str
    standing: str


@dataclass(frozen=True)
class Publication:
    period: Period
    lines: list[Line]
    shown: Sequence[tuple[Result, Hidden]] = ()


def require_state(member: Membership) -> None:
    if not member.is_state:
        raise PermissionDenied("It has every plan's results, so only the state can export it.")


def publication_of(member: Membership, period: Period) -> Publication:
    """Return what may be published now. Whoever hands it out must also call `keep_published`."""
    results, hidden = _checked_year(member, rules_of(member.state).calendar.year_of(period))
    shown = [result for result in results if averages.card_of(result.span) == period]
    if not shown:
        raise Conflict(f"No plan has a scorecard for {period.label}.")
    alike = defaultdict(list)
    for result in shown:
        alike[result.key].append(result)
    lines = [line for own in alike.values() for line in _lines(own, hidden, period)]
    return Publication(period, lines, [(result, hidden[_key(result)]) for result in shown])


def hidden_in_year(membership: Membership, year: Period) -> dict[int, Hidden]:
    """Return what must be hidden of each of the year's current results, by the result's id."""
    results, hidden = _checked_year(membership, year)
    return {result.pk: hidden[_key(result)] for result in results}


def keep_published(
    shown: Iterable[tuple[Result, Hidden]], period: Period, by: Membership
) -> PublishedExport:
    """Remember the counts that were handed out. `period` is their year, or one of its quarters."""
    return earlier_exports.keep(((_figure(result), hidden) for result, hidden in shown), period, by)


def _checked_year(member: Membership, own_year: Period) -> tuple[list[Result], dict[Key, Hidden]]:
    require_state(member)
    calendar = rules_of(member.state).calendar
    results = _of_year(member, own_year)
    figures = [_figure(result) for result in results]
    earlier = earlier_exports.figures_of(member.state, own_year)
    sources = {key for figure in figures for key in (*figure.rate_from, *figure.standard_from)}
    for year in {calendar.year_of(averages.card_of(key.period)) for key in sources} - {own_year}:
        figures += map(_figure, _of_year(member, year))
        earlier += earlier_exports.figures_of(member.state, year)
    return results, disclosure.hidden_in(figures, own_year.start.month, earlier)


def _of_year(membership: Membership, year: Period) -> list[Result]:
    periods = [str(card) for card in (year, *year.held("quarter"))]
    cards = Scorecard.visible_to(membership).filter(period__in=periods)
    cards = cards.select_related("plan", "run").prefetch_related("run__rulebook", "run__results")
    results: list[Result] = []
    for card in cards.order_by("plan__name", "pk"):
        assert card.run
        card.run.scorecard = card
        results += card.run.results.all()
    return results


def _key(result: Result) -> Key:
    return Key(result.run.scorecard.plan.code, result.measure, result.span, result.stratum)


def _figure(result: Result) -> Figure:
    key, kind, extra = _key(result), wording.kind_for(result), result.extra
    over, under = map(_sort, kind.counted)
    if isinstance(kind, Utilization):
        over = kind.service
    year_before = key.period.year_earlier()
    rate_from, standard_from = [], []
    if "previous_pmpm" in extra:
        rate_from = [key._replace(period=year_before)]
    if "statewide_pmpm" in extra:
        rate_from = [key._replace(plan=ALL_PLANS)]
    if "compared_with" in extra:
        years = [each["year"] for each in extra["compared_with"] if each["origin"] != "entered"]
        standard_from = [
            key._replace(period=key.period.shifted(year - key.period.year)) for year in years
        ]
    elif kind.compares_plans and result.bounds and not result.rule.standard:
        parts = result.run.rulebook.rules.calendar.year_of(year_before).held(key.period.cadence)
        standard_from = [key._replace(plan=ALL_PLANS, period=part) for part in parts]
    sources = rate_from, standard_from
    return Figure(key, *_counts(result), (over, under), _edges(result), *sources, result.rule.kind)


def _counts(result: Result) -> tuple[int | None, int | None]:
    """A plan may report a rate with just one of its counts. A reader can work out the other."""
    kind, over, under = wording.kind_for(result), result.numerator, result.denominator
    if kind.takes_reported_figure and (rate := result.rate):
        if over is None and under:
            over = round(rate * under / kind.scale)
        elif under is None and over:
            under = round(over * kind.scale / rate)
    return over, under


def _sort(counted: str) -> str:
    """Anything else may be claims, or the members or episodes that are found from them."""
    return next((s for s in ("member months", "files", "days") if s in counted[: len(s) + 7]), "")


def _is_ratio(result: Result) -> bool:
    if result.numerator is None or not result.denominator:
        return False
    scale = wording.kind_for(result).scale
    return result.rate == Fraction(result.numerator * scale, result.denominator)


def _edges(result: Result) -> tuple[tuple[Fraction, Fraction], ...] | None:
    if result.status == Result.Status.REPORTING_ONLY:
        return ()
    if result.status == Result.Status.NOT_APPLICABLE or "compared_with" in result.extra:
        return None
    if _is_ratio(result):
        per_point = Fraction(result.denominator or 0, wording.kind_for(result).scale)
    elif result.denominator is None and result.rate == result.numerator:
        per_point = Fraction(1)
    else:
        return None
    rounding = Fraction(result.rule.rounded, 2 * 10**result.rule.decimals)
    edges = map(
        Fraction, filter(None, [*result.bounds.values(), result.extra.get("incentive_target")])
    )
    return tuple(((edge - rounding) * per_point, (edge + rounding) * per_point) for edge in edges)


def _lines(results: list[Result], hidden: dict[Key, Hidden], card: Period) -> Iterator[Line]:
    """Of one measure, period and stratum: each plan, and then all of them together."""
    lines = [_line(result, hidden[_key(result)], card) for result in results]
    yield from lines
    counted = [(r, line) for r, line in zip(results, lines, strict=True) if r.denominator != 0]
    counted = [(r, line) for r, line in counted if r.numerator is not None]
    if len(counted) < 2 or not all(_is_ratio(result) for result, _ in counted):
        return
    over = _total(line.numerator for _, line in counted)
    under = _total(line.denominator for _, line in counted)
    rate: Cell = MARK
    if isinstance(over, int) and isinstance(under, int):
        scale, places = wording.kind_for(results[0]).scale, results[0].rule.decimals
        rate = half_up(Fraction(over * scale, under), places)
    yield lines[0]._replace(
        plan="All plans",
        numerator=over,
        denominator=under,
        rate=rate,
        standard="",
        status="",
        standing="",
    )


def _total(cells: Iterable[Cell]) -> Cell:
    """Only what a reader could add up from the plans' own lines."""
    found = list(cells)
    return MARK if MARK in found else sum(cell for cell in found if isinstance(cell, int))


def _line(result: Result, hidden: Hidden, card: Period) -> Line:
    kind = wording.kind_for(result)
    return Line(
        result.run.scorecard.plan.name,
        wording.title_of(result),
        result.span.name,
        result.stratum_name,
        MARK if hidden.numerator else result.numerator,
        MARK if hidden.denominator else result.denominator,
        MARK if hidden.rate else Decimal(result.value) if result.value else None,
        wording.unit_of(kind),
        MARK if hidden.standard else wording.standard(result.bounds, kind.suffix).capitalize(),
        MARK if hidden.status else wording.verdict_of(result)[0],
        wording.run_status(result.run, card),
    )
