"""From a sample to its population: a rate, its confidence interval, and a count.

The interval is Wilson's score interval, taken at the sample's effective size.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from statistics import NormalDist
from typing import Any

from portal.rounding import half_up


@dataclass(frozen=True)
class Sample:
    # The errors and the units observed, for each thing that was drawn: a member or an encounter.
    draws: Sequence[tuple[int, int]]
    # How many such things there were to draw from.
    frame: int

    @property
    def errors(self) -> int:
        return sum(errors for errors, _ in self.draws)

    @property
    def observed(self) -> int:
        return sum(observed for _, observed in self.draws)

    @property
    def rate(self) -> Fraction:
        return Fraction(self.errors, self.observed)

    @property
    def design_effect(self) -> Fraction:
        """How much more the rate varies because one member's encounters go wrong together."""
        drawn, rate = len(self.draws), self.rate
        if all(observed <= 1 for _, observed in self.draws):
            return Fraction(1)
        if rate in (0, 1) or sum(observed > 0 for _, observed in self.draws) == 1:
            # The sample cannot show it, so assume the worst: they all go wrong together.
            return Fraction(sum(observed**2 for _, observed in self.draws), self.observed)
        residuals = sum((errors - rate * observed) ** 2 for errors, observed in self.draws)
        variance = Fraction(drawn, drawn - 1) * residuals / self.observed**2
        return max(Fraction(1), variance / (rate * (1 - rate) / self.observed))

    def interval(self, confidence: Decimal) -> tuple[Fraction, Fraction]:
        unsampled = self.frame - len(self.draws)
        if unsampled <= 0:
            return self.rate, self.rate
        size = float(self.observed / self.design_effect * Fraction(self.frame - 1, unsampled))
        z, rate = NormalDist().inv_cdf(0.5 + float(confidence) / 200), float(self.rate)
        middle = rate + z * z / (2 * size)
        reach = z * math.sqrt(rate * (1 - rate) / size + z * z / (4 * size * size))
        low, high = (Fraction((middle + side * reach) / (1 + z * z / size)) for side in (-1, 1))
        return max(low, Fraction(0)), min(high, Fraction(1))


def estimate(
    sample: Sample, population: int, confidence: Decimal, tolerance: Decimal = Decimal(0)
) -> dict[str, Any]:
    """As JSON. `tolerance` is in percentage points, and comes off before extrapolating."""
    counts = {"errors": sample.errors, "observed": sample.observed, "population": population}
    if not sample.observed:
        return counts | {"rate": None}

    def percent(rate: Fraction) -> str:
        return f"{half_up(rate * 100, 2):f}"

    def extrapolated(rate: Fraction) -> int:
        return int(half_up(max(rate - Fraction(tolerance) / 100, Fraction(0)) * population))

    low, high = sample.interval(confidence)
    return counts | {
        "rate": percent(sample.rate),
        "confidence": f"{confidence:f}",
        "rate_low": percent(low),
        "rate_high": percent(high),
        "design_effect": f"{half_up(sample.design_effect, 2):f}",
        "tolerance": f"{tolerance:f}",
        "estimate": extrapolated(sample.rate),
        "estimate_low": extrapolated(low),
        "estimate_high": extrapolated(high),
    }
