"""Judge each month's volume against the plan's own earlier months, and against the other plans'.

Volumes are compared as twice the square root of their ratio to the usual one. Near 1 that is the
relative change, and unlike a logarithm it keeps a count's noise level all the way down to none.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import copysign, log, sqrt
from statistics import fmean, median

from measures.data_quality.drift.history import MATURE_LAG, History, Series

BASELINE_MONTHS, FEWEST_MONTHS = 12, 6
FEWEST_EXPECTED = 20
# A fault may have begun in the months just before, so they stay out of the baseline if it can spare them.
_GUARD_MONTHS = 2
# The smallest fall and rise that are worth an alert. One provider's volume swings with its staffing.
LEAST_CHANGE, LEAST_PROVIDER_CHANGE = (0.08, 0.25), (0.35, 0.9)
# Noise that a short history may not have shown yet: in any month, in one that has only just ended,
# in one provider, and in a season that no other plan can vouch for.
_NOISE, _FIRST_LOOK_NOISE, _PROVIDER_NOISE, _SEASON_NOISE = 0.02, 0.25, 0.12, 0.06
# New members may use less care or more, so this share of a change in enrollment counts as noise.
_ENROLLMENT_NOISE = 0.15
# No season moves care further than this. Beyond it, plans have a fault in common.
_SEASON_RANGE = (0.65, 1.8)
MOST_PEERS = 7
# A change within this many standard deviations of the least noise is never looked at further.
_LEAST_DEVIATIONS = 2.5
# Two months in a row need only this share of the evidence that one needs alone.
_IF_IT_LASTS = 0.7


class Verdict(StrEnum):
    USUAL = "usual"
    LOW = "low"
    HIGH = "high"
    TOO_LITTLE_HISTORY = "too_little_history"
    TOO_FEW = "too_few"
    NO_MEMBERS = "no_members"


@dataclass(frozen=True)
class Reading:
    """One ended month of one series. Only `peer_change` comes from other plans."""

    month: int
    lag: int
    observed: int
    verdict: Verdict
    expected: float | None = None
    baseline: tuple[int, ...] = ()
    # For a month that was far from usual, the median change of the other plans against their own histories.
    peer_change: float | None = None
    # How far the month is toward an alarm by itself: 1 is there, and a fall is negative.
    strength: float = 0

    @property
    def change(self) -> float:
        return self.observed / self.expected - 1 if self.expected else 0

    @property
    def is_alarming(self) -> bool:
        return self.verdict in (Verdict.LOW, Verdict.HIGH)


class _Rates:
    """One series' encounters for each member and business day, at any lag."""

    def __init__(self, history: History, series: Series) -> None:
        self.history, self.series, self.members = history, series, history.members
        self.exposure = history.exposure(series)

    def count(self, month: int, lag: int) -> int:
        return self.series.by_lag(month, self.history.equal_lag(month, lag))

    def rate(self, month: int, lag: int) -> float:
        return self.count(month, lag) / self.exposure[month]

    def usual(self, baseline: Sequence[int], lag: int) -> float:
        return median([self.rate(month, lag) for month in baseline])

    def ratios(self, baseline: Sequence[int], month: int, lag: int) -> list[float]:
        """Return the baseline's ratios to its median, and last the month's, unless they are thin."""
        if not all(self.exposure[each] for each in (*baseline, month)):
            return []
        usual = self.usual(baseline, lag)
        if usual * self.exposure[month] < FEWEST_EXPECTED:
            return []
        return [self.rate(each, lag) / usual for each in (*baseline, month)]

    def baseline(self, month: int, lag: int, alarming: set[int]) -> list[int]:
        """Return the latest earlier months that raised no alarm, since the series got under way."""
        earliest = 0 if lag >= MATURE_LAG else max(0, self.history.began - lag)
        earlier = [m for m in range(earliest, month) if self.exposure[m] and m not in alarming]
        rates = [self.rate(each, lag) for each in earlier]
        if not any(rates):
            return earlier[-BASELINE_MONTHS:]
        under_way = 0.6 * median(filter(None, rates))
        first = next(index for index, rate in enumerate(rates) if rate >= under_way)
        earlier = earlier[first:]
        apart = [each for each in earlier if each < month - _GUARD_MONTHS]
        return apart[-BASELINE_MONTHS:] if len(apart) >= FEWEST_MONTHS else earlier[:FEWEST_MONTHS]


def read_series(history: History, key: str, peers: Sequence[History] = ()) -> list[Reading]:
    """Return a reading for each ended month, as it stood at the end of last month."""
    own = _Rates(history, history.series[key])
    alike = [e for e in peers if key in e.series and e.months[-1] == history.months[-1]]
    alike.sort(key=lambda each: -each.series[key].total)
    others = [_Rates(each, each.series[key]) for each in alike[:MOST_PEERS]]
    readings, alarming = list[Reading](), set[int]()
    last = len(history.months) - 2
    for month in range(last + 1):
        reading = _read(own, others, month, last - month, alarming)
        way = copysign(1, reading.strength)
        lasts = (
            month > 0 and min(way * reading.strength, way * readings[-1].strength) >= _IF_IT_LASTS
        )
        if abs(reading.strength) >= 1 or lasts:
            reading = replace(reading, verdict=Verdict.HIGH if way > 0 else Verdict.LOW)
            alarming.add(month)
        readings.append(reading)
    return readings


def _read(own: _Rates, others: list[_Rates], month: int, lag: int, alarming: set[int]) -> Reading:
    observed = own.count(month, lag)
    if not own.exposure[month]:
        return Reading(month, lag, observed, Verdict.NO_MEMBERS)
    baseline = own.baseline(month, lag, alarming)
    if len(baseline) < FEWEST_MONTHS:
        return Reading(month, lag, observed, Verdict.TOO_LITTLE_HISTORY)
    expected = own.usual(baseline, lag) * own.exposure[month]
    if expected < FEWEST_EXPECTED:
        return Reading(month, lag, observed, Verdict.TOO_FEW, expected)
    usual = Reading(month, lag, observed, Verdict.USUAL, expected, tuple(baseline))
    is_provider = own.series.dimension == "provider"
    fall, rise = LEAST_PROVIDER_CHANGE if is_provider else LEAST_CHANGE
    least = fall if observed < expected else rise
    if abs(usual.change) < least or _has_caught_up(own, baseline, month, lag, least):
        return usual
    noise = _noise(own, baseline, month, lag, expected)
    if abs(_scaled(1 + usual.change)) < _LEAST_DEVIATIONS * sqrt(noise):
        return usual

    ratios = own.ratios(baseline, month, lag)
    peers = [found for each in others if (found := each.ratios(baseline, month, lag))]
    strength = _strength_among(peers, ratios, noise, is_provider)
    if strength is None:
        a_year_ago = [
            ratios[baseline.index(m)] for m in range(month - 13, month - 10) if m in baseline
        ]
        strength = _strength_alone(ratios, a_year_ago, noise, is_provider)
    return replace(
        usual,
        strength=copysign(max(strength, 0), usual.change),
        peer_change=median(each[-1] for each in peers) - 1 if peers else None,
    )


def _has_caught_up(own: _Rates, baseline: list[int], month: int, lag: int, least: float) -> bool:
    """Whether files of the month under way have made up a shortfall, or a surplus was only early."""
    if own.rate(month, lag) < own.usual(baseline, lag):
        # A month that has only just ended may lack no more than one file that was a few days late.
        return own.rate(month, lag + 1) > (1 - least) * own.usual(baseline, lag and lag + 1)
    return own.rate(month, lag + 1) < (1 + least) * own.usual(baseline, lag + MATURE_LAG)


def _noise(own: _Rates, baseline: list[int], month: int, lag: int, expected: float) -> float:
    """Return the least variance that the month can have, however steady its baseline was."""
    variance = 1 / expected + _NOISE**2 + (_FIRST_LOOK_NOISE / (1 + lag) ** 3) ** 2
    if own.series.dimension == "provider":
        variance += _PROVIDER_NOISE**2
    if own.members[month]:
        growth = log(own.members[month] / median(own.members[each] for each in baseline))
        variance += (_ENROLLMENT_NOISE * growth) ** 2
    return variance


def _scaled(ratio: float) -> float:
    return 2 * (sqrt(ratio) - 1)


def _strength_among(
    peers: list[list[float]], ratios: list[float], noise: float, is_provider: bool
) -> float | None:
    """Return how far the last ratio is from the other plans', or None if they are no guide to it."""
    if not peers:
        return None
    *past, now = map(_scaled, ratios)
    way = copysign(1, now)
    # A practice that closes does so for every plan, so other plans can excuse any fall of its.
    low, high = (0, _SEASON_RANGE[1]) if is_provider else _SEASON_RANGE
    seasons = [_scaled(min(max(each[-1], low), high)) for each in peers]
    # Of two plans, one may have a fault of its own, and no third can outvote it.
    season = median(seasons) if len(peers) > 2 else max(seasons, key=lambda each: way * each)
    # Other plans can excuse a change, but moving the other way does not make it larger.
    season = way * max(way * season, 0)
    gaps = [mine - _scaled(median(each[m] for each in peers)) for m, mine in enumerate(past)]
    together = spread(gaps, noise * (1 + 1 / len(peers)))
    if way * (now - season) < _LEAST_DEVIATIONS * sqrt(noise):
        return 0
    if together > 1.5 * spread(past, noise + _SEASON_NOISE**2):  # their histories are erratic
        return None
    return way * (now - season - median(gaps)) / (threshold(len(past)) * together)


def _strength_alone(
    ratios: list[float], a_year_ago: list[float], noise: float, is_provider: bool
) -> float:
    """Return how far the last ratio is from the usual one, or from this season's of last year."""
    if 1 < ratios[-1] <= _SEASON_RANGE[1]:
        return 0
    *past, now = map(_scaled, ratios)
    nearest = min(copysign(1, now) * (now - _scaled(ratio)) for ratio in (1, *a_year_ago))
    unseen = _PROVIDER_NOISE if is_provider else _SEASON_NOISE
    return nearest / (threshold(len(past)) * spread(past, noise + unseen**2))


def spread(values: Sequence[float], least_variance: float) -> float:
    """Return the standard deviation to expect of one more such value."""
    mean, count = fmean(values), len(values)
    variance = sum((value - mean) ** 2 for value in values) / (count - 1)
    return sqrt(max(variance, least_variance) * (1 + 1 / count))


def threshold(months: int) -> float:
    """Return how many standard deviations make an alarm. A short history is trusted less."""
    return 3.25 + 6 / months
