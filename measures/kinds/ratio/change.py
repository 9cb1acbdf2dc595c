"""`change_from_mean_of`: a result as its change from the mean of the periods before it."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from measures.kinds.base import Counts
from portal.periods import Period
from portal.rulebooks.expressions.describe import value_in_words


def periods_before(period: Period, count: int) -> list[Period]:
    """Return them oldest first."""
    return [period.shifted(-back) for back in range(count, 0, -1)]


def from_mean(own: Counts, earlier: Mapping[Period, Counts]) -> Counts:
    """Return the counts with their value as a change in percent. `earlier` is oldest first.

    A history that does not reach back to the oldest period would make any growth look like a jump.
    """
    if own.value is None:
        return own
    oldest = next(iter(earlier))
    before = f"the {len(earlier)} {oldest.cadence}s before"
    values = [each.value for each in earlier.values() if each.value is not None]
    if not earlier[oldest].value or sum(values) <= 0:
        reason = f"It is compared with {before}, and there is nothing to count in {oldest.label}."
        return replace(own, value=None, reason=own.reason or reason)
    mean = Fraction(sum(values), len(values))
    note = (
        f"It is {value_in_words(round(own.value, 2))} in this {oldest.cadence}, against a mean of "
        f"{value_in_words(round(mean, 2))} in {before}."
    )
    return replace(own, value=(own.value - mean) * 100 / mean, note=f"{note} {own.note}".strip())
