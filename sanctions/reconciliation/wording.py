"""Figures as the steps of a calculation, the pages and the workbook's messages write them."""

from decimal import Decimal
from fractions import Fraction

from portal.rounding import half_up
from sanctions.reconciliation.rules import Range

Exact = Fraction | Decimal | int


def dollars(amount: Exact) -> str:
    cents = half_up(amount, 2)
    return f"{'-' if cents < 0 else ''}${abs(cents):,}"


def quantity(value: Exact, places: int = 3) -> str:
    """With no trailing zeros."""
    return f"{half_up(value, places):,}".rstrip("0").rstrip(".")


def percent(value: Exact) -> str:
    return f"{quantity(value, 4)}%"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def ratio(value: Fraction | None, allowed: Range) -> str:
    """To three decimals, or to as many as it takes for 0.9499 not to read as 0.950."""
    if value is None:
        return "No ratio"
    one, places = Fraction(1), 3
    while places < 15 and allowed.holds(half_up(value, places), one) != allowed.holds(value, one):
        places += 1
    return f"{half_up(value, places):,f}"
