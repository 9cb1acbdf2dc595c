"""The one look-up of a plan's contract terms and premium, in plain Python.

The ledger, worksheets and measures all get a TermBook from `figures.terms_of`.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from portal.periods import JANUARY, SHORTEST_FIRST, Cadence, Period


class Blocked(Exception):
    """Something that an amount depends on is missing. It is never taken as zero."""


@dataclass(frozen=True)
class Term:
    name: str
    # The shortest period for which it can differ. A value for a longer period covers its parts.
    cadence: Cadence
    label: str
    spellings: tuple[str, ...] = ()
    in_dollars: bool = False
    # What is used when the state has not entered it, in words.
    otherwise: str = ""
    optional: bool = False


CAPITATION = Term(
    "monthly_capitation",
    "month",
    "Capitation paid for one month",
    ("monthly_capitation_payment", "monthly_premium"),
    in_dollars=True,
)
PREMIUM = Term(
    "premium",
    "year",
    "Total capitated premium",
    ("annual_premium", "total_premium", "capitated_premium", "annual_capitation", "capitation"),
    in_dollars=True,
    otherwise="the sum of monthly_capitation for each month",
)


def stored_name(name: str) -> str:
    """Return a term's or a figure's name as it is stored, however it was typed."""
    return re.sub(r"[\s-]+", "_", name.strip().lower())


def term_named(name: str) -> Term:
    """Return the term that has this name, with its other spellings if it has any."""
    known = (term for term in (CAPITATION, PREMIUM) if name in (term.name, *term.spellings))
    return next(known, Term(name, "month", name.replace("_", " ")))


@dataclass(frozen=True)
class Entered:
    name: str
    period: str
    value: Decimal
    url: str = ""
    row_id: int | None = None


class TermBook:
    """A later entry for a term and period supersedes an earlier one, however it is spelled."""

    def __init__(self, entered: Iterable[Entered], since: Period | None = None) -> None:
        self._entered = {(e.name, e.period): (order, e) for order, e in enumerate(entered)}
        self._names = {name for name, _ in self._entered}
        fiscal = (written for _, written in reversed(self._entered) if written.startswith("FY"))
        self._fiscal_starts = list(dict.fromkeys(Period.parse(each).start.month for each in fiscal))
        # The plan's first month. It has no terms for the months before.
        self.since = since
        # Each entry that has been read, with the term and the period that it was read for.
        self.used: dict[Entered, tuple[Term, Period]] = {}

    def _latest(self, term: Term, period: Period) -> Entered | None:
        keys = [(name, str(period)) for name in (term.name, *term.spellings)]
        found = [self._entered[key] for key in keys if key in self._entered]
        return max(found, key=lambda pair: pair[0])[1] if found else None

    def entry(self, term: Term, period: Period) -> Entered | None:
        """Return the entry for the period itself, or else for the shortest period that covers it."""
        if self._names.isdisjoint((term.name, *term.spellings)):
            return None
        longer = SHORTEST_FIRST[SHORTEST_FIRST.index(period.cadence) :]
        holders = (whole for cadence in longer for whole in self._holders(period, cadence))
        return next(filter(None, (self._latest(term, whole) for whole in holders)), None)

    def _holders(self, period: Period, cadence: Cadence) -> list[Period]:
        """Return the periods of that cadence that hold it. A fiscal year comes before the calendar's."""
        starts = [*self._fiscal_starts, JANUARY] if cadence == "year" else [JANUARY]
        return [period.holder(cadence, month) for month in starts]

    def exactly(self, term: Term, period: Period) -> Decimal | None:
        if (entered := self._latest(term, period)) is None:
            return None
        if entered.value < 0:
            raise Blocked(f"The contract term {entered.name} for {period.label} is below zero.")
        self.used[entered] = term, period
        return entered.value

    def find(self, term: Term, period: Period) -> Decimal | None:
        """Return the value of `entry`, and note that it was used."""
        entered = self.entry(term, period)
        return self.exactly(term, Period.parse(entered.period)) if entered else None

    def each(self, term: Term, periods: Sequence[Period]) -> list[Decimal]:
        values = {period: self.find(term, period) for period in periods}
        if lacking := [period for period, value in values.items() if value is None]:
            raise Blocked(not_entered(term, lacking))
        return [value for value in values.values() if value is not None]

    def need(self, term: Term, period: Period) -> Decimal:
        return self.each(term, [period])[0]

    def under_contract(self, months: Iterable[Period]) -> list[Period]:
        return [month for month in months if self.since is None or month >= self.since]

    def premium(self, period: Period, starts: date | None = None) -> Fraction:
        """Return the premium of the period's months under contract, from the month of `starts`."""
        return self.premium_with_source(period, starts)[0]

    def premium_with_source(
        self, period: Period, starts: date | None = None
    ) -> tuple[Fraction, str]:
        """Return the premium, and the words that complete "The premium is".

        It is a total, so a longer period's figure is shared out over its months, never repeated.
        """
        if period.cadence == "week":
            return self._premium_of_week(period, starts)
        all_months = self.under_contract(period.parts("month"))
        months = [month for month in all_months if starts is None or month.end >= starts]
        if months == all_months and (whole := self.exactly(PREMIUM, period)) is not None:
            return Fraction(whole), f"the one in the plan's contract terms for {period.label}"
        if all_months and not months:
            return Fraction(0), f"zero, because no month of {period.label} counts"
        source = f"in the plan's contract terms for {_listed(months or [period])}"
        if (total := self._sum(PREMIUM, self._whole_quarters(months))) is not None:
            return total, f"the sum of the quarterly premiums {source}"
        if (total := self._sum(PREMIUM, months)) is not None:
            return total, f"the sum of the monthly premiums {source}"
        if (total := self._sum(CAPITATION, months)) is not None:
            return total, f"the sum of the monthly capitation {source}"
        for cadence in ("quarter", "year"):
            if (total := self._shared_out(months, cadence)) is not None:
                return total, f"an even share, by month, of the {cadence}ly premium {source}"
        message = f"{not_entered(PREMIUM, [period])} It can also be {PREMIUM.otherwise}."
        lacking = [month for month in months if not self.entry(CAPITATION, month)]
        if lacking != months:
            message += f" There is no monthly capitation for {_listed(lacking)}."
        raise Blocked(message)

    def _premium_of_week(self, week: Period, starts: date | None) -> tuple[Fraction, str]:
        if (own := self.exactly(PREMIUM, week)) is not None:
            return Fraction(own), f"the one in the plan's contract terms for {week.name}"
        months, total = self.under_contract(week.overlapping("month")), Fraction(0)
        for month in months:
            days = (min(week.end, month.end) - max(week.start, month.start)).days + 1
            total += self.premium(month, starts) * days / month.days
        return total, f"the week's share, by days, of the premium for {_listed(months or [week])}"

    def _whole_quarters(self, months: list[Period]) -> list[Period]:
        """Return the quarters that these months make up, or none if they split one."""
        quarters = sorted({Period.containing(month.start, "quarter") for month in months})
        within = self.under_contract(m for quarter in quarters for m in quarter.parts("month"))
        return quarters if within == months else []

    def _sum(self, term: Term, parts: list[Period]) -> Fraction | None:
        """Return the sum over the parts, or None unless each has a value."""
        has, read = (self._latest, self.exactly) if term == PREMIUM else (self.entry, self.find)
        if not (parts and all(has(term, part) for part in parts)):
            return None
        return Fraction(sum(read(term, part) or 0 for part in parts))

    def _shared_out(self, months: list[Period], cadence: Cadence) -> Fraction | None:
        if self._names.isdisjoint((PREMIUM.name, *PREMIUM.spellings)):
            return None
        entered = (
            [whole for whole in self._holders(month, cadence) if self._latest(PREMIUM, whole)]
            for month in months
        )
        wholes = [found[0] for found in entered if found]
        if not wholes or len(wholes) < len(months):
            return None
        shares = (
            Fraction(self.exactly(PREMIUM, whole) or 0)
            / len(self.under_contract(whole.parts("month")))
            for whole in wholes
        )
        return sum(shares, Fraction(0))


def _listed(periods: Sequence[Period]) -> str:
    first, last = periods[0], periods[-1]
    if len(periods) > 2 and first.shifted(len(periods) - 1) == last:
        return f"{first.label} to {last.label}"
    return ", ".join(period.label for period in periods)


def not_entered(term: Term, periods: Sequence[Period]) -> str:
    about, when = term.label[0].lower() + term.label[1:], _listed(periods)
    return f"The state has not entered the contract term {term.name} ({about}) for {when}."
