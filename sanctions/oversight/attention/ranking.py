"""One thing that needs attention, and the order in which such things are shown."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission, roles_with

LARGE = Decimal(10_000)
URGENT_WITHIN = timedelta(days=7)
USUALLY_SHOWN, DEADLINES_SHOWN = 8, 6
# More than this many of one kind are summed up in one row.
MOST_ALIKE = 3


@dataclass(slots=True)
class Concern:
    kind: str
    title: str
    url: str
    # None if it sums up several plans.
    plan: Plan | None
    detail: str = ""
    due: date | None = None
    amount: Decimal | None = None
    # Whether money turns on it that cannot be calculated, or a sanction with no money.
    grave: bool = False
    # Of a to-do: its key, and whether it is assigned to this very person.
    key: str = ""
    assigned: bool = False
    # The estimates that make up its amount, so that no other row repeats them.
    estimates: frozenset[int | None] = frozenset()
    # Set by `ranked`.
    urgent: bool = False
    overdue: bool = False

    @property
    def large(self) -> bool:
        return self.grave or (self.amount or 0) >= LARGE


def ranked(concerns: Iterable[Concern], today: date) -> list[Concern]:
    """Put first what is urgent, then what is large, then the rest by deadline and by dollars."""
    found, soon = list(concerns), today + URGENT_WITHIN
    for concern in found:
        if concern.due:
            concern.urgent, concern.overdue = concern.due <= soon, concern.due < today

    def place(concern: Concern) -> tuple[bool, bool, Decimal | int, date, Decimal | int]:
        large, dollars = concern.large, -(concern.amount or 0)
        by_size = dollars if large and not concern.urgent else 0
        return not concern.urgent, not large, by_size, concern.due or date.max, dollars

    return sorted(found, key=place)


def above_the_fold(ranked: Sequence[Concern]) -> list[Concern]:
    """Keep everything large, the nearest deadlines, and the first of every kind."""
    shown = {n for n, concern in enumerate(ranked) if concern.large}
    shown.update([n for n, c in enumerate(ranked) if c.due and not c.large][:DEADLINES_SHOWN])
    first = {(c.kind, c.key.partition(":")[0]): n for n, c in reversed(list(enumerate(ranked)))}
    shown.update(first.values())
    for n in range(len(ranked)):
        if len(shown) >= USUALLY_SHOWN:
            break
        shown.add(n)
    return [ranked[n] for n in sorted(shown)]


def or_summed_up(alike: list[Concern], summary: Callable[[], Concern]) -> list[Concern]:
    return alike if len(alike) <= MOST_ALIKE else [summary()]


def sole_plan(plans: Iterable[Plan | None]) -> Plan | None:
    distinct = set(plans)
    return distinct.pop() if len(distinct) == 1 else None


def left_to(permission: str, membership: Membership) -> str:
    """Say whose work it is, if it is not this membership's."""
    if permission in membership.can:
        return ""
    return f"This is for the {roles_with(Permission(permission))[0].label.lower()}."


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
