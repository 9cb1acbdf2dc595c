"""Find the months in which a rate left its own history, and the files that repeat earlier claims.

These rates are by month of receipt, so each is whole when its month ends and has no lag to allow for.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import asin, sqrt
from statistics import median

from measures.data_quality.drift.history import FileCount, Tally
from measures.data_quality.drift.volume import BASELINE_MONTHS, spread, threshold

FEWEST_MONTHS = 3
FEWEST_ROWS, FEWEST_AFFECTED = 20, 10
# The smallest change that is worth an alert: of a share in points, and of a mean in proportion.
LEAST_POINTS, LEAST_CHANGE = 0.02, 0.3
_NOISE = 0.04
# Some care is truly given twice in a day. A plan's own rate of it is believed within this range.
_USUAL_REPEATS = (0.005, 0.05)


@dataclass(frozen=True)
class Shift:
    month: int
    tally: Tally
    usual: float
    baseline: tuple[int, ...]
    # The median change in the other plans' rates, in the rate's own units.
    peer_change: float | None = None

    @property
    def excess(self) -> float:
        return self.tally.found - self.usual * self.tally.total


def months_to_compare(tallies: Sequence[Tally]) -> int:
    return sum(each.total >= FEWEST_ROWS for each in tallies)


def shifts(
    tallies: Sequence[Tally],
    peers: Sequence[Sequence[Tally]] = (),
    *,
    is_share: bool = True,
    either_way: bool = False,
) -> list[Shift]:
    """Return the months whose rate rose, or with `either_way` moved. The last is still under way."""
    found: list[Shift] = []
    baseline: list[int] = []
    for month, tally in enumerate(tallies):
        if tally.total < FEWEST_ROWS:
            continue
        shift = None
        if len(baseline) >= FEWEST_MONTHS:
            recent = tuple(baseline[-BASELINE_MONTHS:])
            shift = _shift(tallies, peers, month, recent, is_share, either_way)
        if shift:
            found.append(shift)
        else:
            baseline.append(month)
    return found


def _shift(
    tallies: Sequence[Tally],
    peers: Sequence[Sequence[Tally]],
    month: int,
    baseline: tuple[int, ...],
    is_share: bool,
    either_way: bool,
) -> Shift | None:
    tally, usual = tallies[month], median(tallies[each].rate for each in baseline)
    total: float = tally.total
    if month == len(tallies) - 1:
        if either_way or not is_share:
            return None
        # So far the month may hold only the files of a sender that always had a high rate.
        total = max(total, median(tallies[each].total for each in baseline))
    excess = tally.found - usual * total
    way = -1 if either_way and excess < 0 else 1
    least = LEAST_POINTS if is_share else LEAST_CHANGE * usual
    if way * excess < max(FEWEST_AFFECTED, least * tally.total):
        return None

    scale = _of_share if is_share else _of_mean
    noise = 1 / tally.total + (_NOISE if is_share else 2 * _NOISE * sqrt(usual)) ** 2
    past = [scale(tallies[each].rate) for each in baseline]
    limit = threshold(len(baseline)) * spread(past, noise)
    moved = way * (scale(tally.rate) - scale(usual))
    if moved < limit:
        return None
    others = _peer_rates(peers, month, baseline)
    if others and not _is_apart(moved, way, others, scale):
        return None
    peer_change = median(now - before for before, now in others) if others else None
    return Shift(month, tally, usual, baseline, peer_change)


def _peer_rates(
    peers: Sequence[Sequence[Tally]], month: int, baseline: tuple[int, ...]
) -> list[tuple[float, float]]:
    """Return each other plan's usual rate and its rate in the month."""
    rates = []
    for tallies in peers:
        past = [tallies[each].rate for each in baseline if tallies[each].total >= FEWEST_ROWS]
        if len(past) >= FEWEST_MONTHS and tallies[month].total >= FEWEST_ROWS:
            rates.append((median(past), tallies[month].rate))
    return rates


def _is_apart(
    moved: float, way: int, others: list[tuple[float, float]], scale: Callable[[float], float]
) -> bool:
    """Whether no more than half of the other plans moved even half as far."""
    along = sum(way * (scale(now) - scale(before)) >= moved / 2 for before, now in others)
    return 2 * along <= len(others)


def _of_share(rate: float) -> float:
    """On this scale and the next, a rate of n rows has a variance of 1/n whatever its level."""
    return 2 * asin(sqrt(min(max(rate, 0), 1)))


def _of_mean(rate: float) -> float:
    return 2 * sqrt(max(rate, 0))


def usual_repeats(files: Sequence[FileCount]) -> float:
    rates = [each.repeats / each.claims for each in files if each.claims >= FEWEST_ROWS]
    low, high = _USUAL_REPEATS
    return min(max(median(rates or [0]), low), high)


def doubled_files(files: Sequence[FileCount]) -> list[FileCount]:
    """Return the files with far more repeats than the plan's files have. They need no history."""
    usual = usual_repeats(files)

    def is_doubled(file: FileCount) -> bool:
        rate = file.repeats / file.claims
        if file.repeats - usual * file.claims < FEWEST_AFFECTED or rate < 2 * usual + LEAST_POINTS:
            return False
        return _of_share(rate) - _of_share(usual) >= 4 / sqrt(file.claims)

    return [file for file in files if file.repeats and is_doubled(file)]
