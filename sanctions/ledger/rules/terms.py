"""The contract terms that money rules need, and one plan's values for them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from portal.periods import MONTHS_IN, Cadence, Period
from sanctions.ledger.rules.working import Blocked, Source
from sanctions.reconciliation.wording import dollars, quantity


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


@dataclass(frozen=True)
class Entered:
    name: str
    period: str
    value: Decimal
    url: str = ""


class TermBook:
    """A later entry for a term and period supersedes an earlier one, however it is spelled."""

    def __init__(self, entered: Iterable[Entered], since: Period | None = None) -> None:
        self._entered = {(e.name, e.period): (order, e) for order, e in enumerate(entered)}
        # The plan's first month. It has no terms for the months before.
        self.since = since
        self.used: dict[Entered, Source] = {}

    def exactly(self, term: Term, period: Period) -> Decimal | None:
        written = str(period)
        keys = [(name, written) for name in (term.name, *term.spellings)]
        found = [self._entered[key] for key in keys if key in self._entered]
        if not found:
            return None
        _, entered = max(found, key=lambda pair: pair[0])
        if entered.value < 0:
            raise Blocked(f"The contract term {entered.name} for {period.label} is below zero.")
        shown = dollars(entered.value) if term.in_dollars else quantity(entered.value, 6)
        label = f"{term.label}, {period.label}"
        self.used[entered] = Source(label=label, value=shown, url=entered.url)
        return entered.value

    def find(self, term: Term, period: Period) -> Decimal | None:
        """The value for the period itself, or else for the shortest period that covers it."""
        for cadence in sorted(MONTHS_IN, key=MONTHS_IN.__getitem__):
            if MONTHS_IN[cadence] >= MONTHS_IN[period.cadence]:
                value = self.exactly(term, Period.containing(period.start, cadence))
                if value is not None:
                    return value
        return None

    def each(self, term: Term, periods: Sequence[Period]) -> list[Decimal]:
        values = {period: self.find(term, period) for period in periods}
        if lacking := [period for period, value in values.items() if value is None]:
            raise Blocked(not_entered(term, lacking))
        return [value for value in values.values() if value is not None]

    def need(self, term: Term, period: Period) -> Decimal:
        return self.each(term, [period])[0]

    def under_contract(self, months: Iterable[Period]) -> list[Period]:
        return [month for month in months if self.since is None or month >= self.since]

    def premium(self, period: Period) -> Fraction:
        """A total, so a year's figure is shared out over its parts and never repeated for each."""
        if (whole := self.exactly(PREMIUM, period)) is not None:
            return Fraction(whole)
        months = self.under_contract(period.parts("month"))
        ways = [
            (PREMIUM, self.exactly, period.parts("quarter")),
            (PREMIUM, self.exactly, months),
            (CAPITATION, self.find, months),
        ]
        for term, look_up, parts in ways:
            before = dict(self.used)
            values = [look_up(term, part) for part in parts]
            if parts and None not in values:
                return Fraction(sum(value or 0 for value in values))
            self.used = before
        year = Period.containing(period.start, "year")
        if months and (yearly := self.exactly(PREMIUM, year)) is not None:
            return Fraction(yearly) * len(months) / len(self.under_contract(year.parts("month")))
        raise Blocked(f"{not_entered(PREMIUM, [period])} It can also be {PREMIUM.otherwise}.")


def not_entered(term: Term, periods: Sequence[Period]) -> str:
    first, last = periods[0], periods[-1]
    when = ", ".join(period.label for period in periods)
    if len(periods) > 2 and first.shifted(len(periods) - 1) == last:
        when = f"{first.label} to {last.label}"
    about = term.label[0].lower() + term.label[1:]
    return f"The state has not entered the contract term {term.name} ({about}) for {when}."
