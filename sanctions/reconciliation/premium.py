"""A plan's premium for a year, from its contract terms."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from portal.accounts.models import Plan
from portal.periods import Period
from portal.registry import figures
from sanctions.reconciliation.rules import Reconciliation


@dataclass(frozen=True)
class Basis:
    """What a share of premium is worked out from. With anything `missing`, there is no amount."""

    line: str
    premium: Decimal | None
    origin: str
    missing: str


def basis_of(plan: Plan, year: int, rules: Reconciliation) -> Basis:
    line = plan.line_of_business.strip().upper()
    premium, words = premium_of(plan, year)
    missing = [words] if premium is None else []
    if line not in rules.lines_of_business:
        lines = ", ".join(rules.lines_of_business)
        missing.append(f"The state has not set the plan's line of business to one of {lines}.")
    return Basis(line, premium, "" if premium is None else words, " ".join(missing))


def premium_of(plan: Plan, year: int) -> tuple[Decimal | None, str]:
    """The premium and a sentence on where it comes from, or None and one on what is missing."""
    period = Period(date(year, 1, 1), "year")
    if (premium := figures.term(plan, "premium", period)) is not None:
        terms, origin = [premium], f"the one in the plan's contract terms for {year}"
    else:
        months = {m: figures.term(plan, "monthly_capitation", m) for m in period.parts("month")}
        terms = [term for term in months.values() if term is not None]
        origin = f"the sum of the monthly capitation in the plan's contract terms for {year}"
        if lacking := [month.label for month, term in months.items() if term is None]:
            which = ", ".join(lacking) if terms else "its months"
            return None, (
                f"The plan's contract terms have neither a premium for {year} nor a monthly "
                f"capitation for {which}. The state enters them as premium or monthly_capitation."
            )
    if min(terms) < 0:
        return None, f"A contract term for the premium of {year} is below zero."
    return sum(terms, Decimal(0)), f"The premium is {origin}."
