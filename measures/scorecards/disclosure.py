"""What must be hidden so that no count of 1 to 10 can be read, or worked out, from a publication.

A small count is hidden together with every count that would change if it did: the totals that it is
part of, and the same things counted by other measures. What is left would look the same had the
count been another, so no sum or difference gives it back, and no other plan loses a result for it.

A rulebook does not say which of its measures count the same things. Two are taken to if they, or
their totals, come to the same number. A coincidence hides more than was needed, never less.

A difference is a count too. One of 1 to 10 between a count and what was published for it before, or
between a year and its quarters, is hidden in the same way.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Literal, NamedTuple

from portal.periods import JANUARY, SHORTEST_FIRST, Period

LARGEST_HIDDEN = 10
# In a key, it stands for every plan.
ALL_PLANS = ""
# Up to this many strata, such as the claim types, another measure may count just some of them.
_FEW_STRATA = 4
# The rest is the denominator less the numerator.
Side = Literal["numerator", "denominator", "rest"]
_SIDES: tuple[Side, ...] = ("numerator", "denominator", "rest")
Series = tuple[str, Side]
# A period, and its strata. None of them means all of them.
Place = tuple[Period, frozenset[str]]


class Key(NamedTuple):
    plan: str
    measure: str
    period: Period
    stratum: str


Published = dict[tuple[Key, Side], set[int]]


@dataclass(frozen=True)
class Figure:
    key: Key
    numerator: int | None
    denominator: int | None
    # What sort of thing each counts. Counts of different sorts are equal only by chance.
    sorts: tuple[str, str] = ("", "")
    # The ranges of numerators within which its status changes, or None if they are not known.
    edges: Sequence[tuple[Fraction, Fraction]] | None = None
    # Other figures, whose counts its rate or its standard was worked out from.
    rate_from: Sequence[Key] = ()
    standard_from: Sequence[Key] = ()
    # A year and its quarters are compared only between measures of one kind.
    kind: str = ""

    @property
    def rest(self) -> int | None:
        if self.numerator is None or self.denominator is None:
            return None
        return self.denominator - self.numerator


class Hidden(NamedTuple):
    numerator: bool
    denominator: bool
    rate: bool
    standard: bool
    status: bool


class _Count(NamedTuple):
    """A figure's count, or a total of several that a reader could add up."""

    series: Series
    sort: str
    period: Period
    # None of them means all of them.
    strata: frozenset[str]
    value: int
    # The figures that show this very number. A total has none.
    shown_by: tuple[Key, ...]


def is_small(count: int | None) -> bool:
    return count is not None and 1 <= count <= LARGEST_HIDDEN


def hidden_in(
    figures: Sequence[Figure], year_starts: int = JANUARY, earlier: Iterable[Figure] = ()
) -> dict[Key, Hidden]:
    """Return what to hide of each figure.

    Give it whole years, so that a quarter and its year keep each other's secrets. `earlier` has what
    was published before, with None for each count that was hidden.
    """
    published: Published = defaultdict(set)
    for figure in earlier:
        for side in _SIDES:
            if (count := getattr(figure, side)) is not None:
                published[figure.key, side].add(count)
    years = defaultdict(list)
    for figure in figures:
        years[figure.key.plan, _spans_around(figure.key.period, year_starts)[-1]].append(figure)
    counts = {
        found for own in years.values() for found in _hidden_counts(own, year_starts, published)
    }
    exposed = {key for key, _ in counts}
    known = {figure.key for figure in figures}
    known |= {key._replace(plan=ALL_PLANS) for key in known}
    clear = known - exposed - {key._replace(plan=ALL_PLANS) for key in exposed}
    hidden = {}
    for figure in figures:
        over, under = (figure.key, "numerator") in counts, (figure.key, "denominator") in counts
        # What a rate was worked out from may be small if it is not here to be checked.
        borrowed = not clear.issuperset(figure.rate_from)
        standard = not clear.issuperset(figure.standard_from)
        telling = borrowed or standard or under or (over and not _status_is_steady(figure))
        status = telling and figure.edges != ()
        hidden[figure.key] = Hidden(over, under, over or under or borrowed, standard, status)
    return hidden


def _status_is_steady(figure: Figure) -> bool:
    """Whether its status would be the same for any small count in place of its own."""
    whole = figure.denominator
    if figure.edges is None or (whole is not None and whole <= 2 * LARGEST_HIDDEN):
        return False
    if is_small(figure.numerator):
        least, most = 1, LARGEST_HIDDEN
    elif whole and is_small(figure.rest):
        least, most = whole - LARGEST_HIDDEN, whole - 1
    else:
        return False
    return all(end < least or most < start for start, end in figure.edges)


def _hidden_counts(
    figures: list[Figure], year_starts: int, published: Published
) -> Iterator[tuple[Key, Side]]:
    """Of one plan in one year."""
    by_period = defaultdict(list)
    strata: dict[str, set[str]] = defaultdict(set)
    for count in _counts_of(figures, year_starts):
        by_period[count.period].append(count)
        strata[count.series[0]] |= count.strata
    secrets = _secrets(by_period)
    year = _spans_around(figures[0].key.period, year_starts)[-1]
    kinds = {figure.key.measure: figure.kind for figure in figures}
    for place, moved in (
        *_moved(figures, published),
        *_left_over(by_period[year], kinds, published),
    ):
        secrets[place].add(moved)
    waiting, widened = list(secrets.items()), set()
    while waiting:
        (period, own), series = waiting.pop()
        # Strata of another kind, such as categories beside claim types, may each hold some of it.
        reached = [
            count
            for other, counts in by_period.items()
            if other.overlaps(period)
            for count in counts
            if not (own and count.strata)
            or own & count.strata
            or not own <= strata[count.series[0]]
        ]
        moving = _moving_with(series, reached)
        for count in reached:
            if count.series in moving and count.series[1] != "rest":
                yield from ((key, count.series[1]) for key in count.shown_by)
                # It is too late to hide a total that is out, so its other parts are hidden.
                is_total = count.period.start < period.start or count.period.end > period.end
                is_total = is_total or bool(own and not count.strata)
                if is_total and count not in widened and _is_out(count, published):
                    widened.add(count)
                    waiting.append(((count.period, count.strata), moving))


def _is_out(count: _Count, published: Published) -> bool:
    return any(count.value in published.get((key, count.series[1]), ()) for key in count.shown_by)


def _moved(figures: list[Figure], published: Published) -> Iterator[tuple[Place, Series]]:
    """Yield the counts that are 1 to 10 away from what was published for them."""
    for figure in figures:
        key = figure.key
        for side in _SIDES if len(set(figure.sorts)) == 1 else _SIDES[:2]:
            now, before = getattr(figure, side), published.get((key, side), ())
            if now is not None and any(is_small(abs(now - count)) for count in before):
                yield (key.period, frozenset({key.stratum}) - {""}), (key.measure, side)


def _left_over(
    of_year: list[_Count], kinds: dict[str, str], published: Published
) -> Iterator[tuple[Place, Series]]:
    """Yield the yearly counts that are 1 to 10 away from a sum of shorter periods.

    A quarter may have no scorecard, or may have been scored before the year's last claims came.
    """
    yearly = {count.series[0] for count in of_year if count.shown_by}
    sums = defaultdict(list)
    for count in of_year:
        measure, side = count.series
        if measure not in yearly and count.value > LARGEST_HIDDEN:
            sums[kinds[measure], side, count.sort, count.strata].append(count)
    for count in (count for count in of_year if count.shown_by):
        measure, side = count.series
        for parts in sums[kinds[measure], side, count.sort, count.strata]:
            if is_small(abs(count.value - parts.value)):
                yield (count.period, count.strata), count.series
                if _is_out(count, published):
                    yield (count.period, count.strata), parts.series


def _secrets(
    by_period: dict[Period, list[_Count]],
) -> dict[Place, set[Series]]:
    """By place: small counts, and counts that fall short of another's denominator by a small one."""
    secrets = defaultdict(set)
    for period, counts in by_period.items():
        plain = [count for count in counts if len(count.strata) < 2]
        short = {
            (count.sort, count.strata, count.value - gap)
            for count in plain
            if count.series[1] == "denominator"
            for gap in range(1, LARGEST_HIDDEN + 1)
        }
        for count in plain:
            nearly_all = (count.sort, count.strata, count.value) in short and count.value > 0
            if (is_small(count.value) and count.shown_by) or (
                nearly_all and count.series[1] != "rest"
            ):
                secrets[period, count.strata].add(count.series)
    return secrets


def _moving_with(secret: set[Series], counts: list[_Count]) -> set[Series]:
    equal, marks = defaultdict(set), defaultdict(set)
    for count in counts:
        if count.value > LARGEST_HIDDEN:
            mark = (count.sort, count.period, count.value)
            equal[mark].add(count.series)
            marks[count.series].add(mark)
    moving: set[Series] = set()
    waiting = list(secret)
    while waiting:
        if (series := waiting.pop()) not in moving:
            moving.add(series)
            # Whichever side moves, the numerator or the rest must move with it.
            waiting += [(series[0], "numerator"), (series[0], "rest")]
            waiting += [other for mark in marks[series] for other in equal[mark]]
    return moving


def _counts_of(figures: list[Figure], year_starts: int) -> Iterator[_Count]:
    sums: dict[tuple[Series, str, Period], dict[str, int]] = defaultdict(lambda: defaultdict(int))
    keys = {(f.key.measure, f.key.period, f.key.stratum): f.key for f in figures}
    for figure in figures:
        _, measure, period, stratum = figure.key
        over, under = figure.sorts
        sides: list[tuple[Side, str, int | None]] = [
            ("numerator", over, figure.numerator),
            ("denominator", under, figure.denominator),
            ("rest", under if over == under else measure, figure.rest),
        ]
        for span in _spans_around(period, year_starts):
            for side, sort, value in sides:
                if value is not None:
                    sums[(measure, side), sort, span][stratum] += value
    for (series, sort, span), parts in sums.items():
        shown = {s: keys[series[0], span, s] for s in parts if (series[0], span, s) in keys}
        for strata, value, among in _totals(parts, repeats=series[1] == "denominator"):
            own = tuple(shown[stratum] for stratum in among if stratum in shown)
            yield _Count(series, sort, span, frozenset(strata) - {""}, value, own)


def _spans_around(period: Period, year_starts: int) -> list[Period]:
    """Return the period and those whose totals a reader could add it into, the year last."""
    spans = [period]
    # A month's weeks can add up to the month, if nothing happened on the days that cross its edge.
    for cadence in SHORTEST_FIRST[SHORTEST_FIRST.index(period.cadence) + 1 :]:
        spans.append(spans[-1].holder(cadence, year_starts))
    return spans


def _totals(
    parts: dict[str, int], *, repeats: bool
) -> Iterator[tuple[Iterable[str], int, Iterable[str]]]:
    """Each one's strata, its value, and the strata that show it."""
    for stratum, value in parts.items():
        yield [stratum], value, [stratum]
    if len(parts) > 1:
        yield [], sum(parts.values()), []
        # One denominator may stand under every stratum, and is then a count of the whole.
        if repeats and len(values := set(parts.values())) == 1 and values != {0}:
            yield [], values.pop(), parts
    for size in range(2, len(parts) if len(parts) <= _FEW_STRATA else 0):
        for some in combinations(parts, size):
            yield some, sum(parts[stratum] for stratum in some), []
