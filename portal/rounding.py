"""Rates are exact fractions until they are shown, or a contract says to round them."""

import math
from decimal import Decimal
from fractions import Fraction


def half_up(value: Fraction | Decimal | int, places: int = 0) -> Decimal:
    """Round to so many decimal places, with a half going away from zero."""
    exact = Fraction(value)
    units = math.floor(abs(exact) * 10**places + Fraction(1, 2))
    return Decimal(f"{-units if exact < 0 else units}e-{places}")
