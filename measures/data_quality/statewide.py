"""The federal checks across a state's plans. Only the state may see any of this."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from django.core.exceptions import PermissionDenied

from measures.data_quality.check_drift import is_longitudinal
from measures.federal_checks import selectors
from measures.federal_checks.results import CheckResult
from portal.accounts.models import Membership
from portal.periods import Period
from portal.rounding import half_up
from portal.rulebooks.schema import meets
from portal.rulebooks.schema.packs import PRIORITIES, Check


@dataclass(frozen=True)
class StatewideCheck:
    """One check on all the plans' rows together, as CMS sees them in the state's extract."""

    check: Check
    results: list[CheckResult]

    @cached_property
    def rate(self) -> Fraction | None:
        rated = [(r.rate, Fraction(r.denominator or 0)) for r in self.results if r.rate is not None]
        rows = sum(count for _, count in rated)
        if not rows or is_longitudinal(self.check):
            return None
        return sum((rate * count for rate, count in rated), Fraction(0)) / rows

    @property
    def value(self) -> Decimal | None:
        return None if self.rate is None else half_up(self.rate, self.check.decimals)

    @property
    def within_range(self) -> bool | None:
        if self.rate is None or all(each.within_range is None for each in self.results):
            return None
        return meets(self.rate, self.check.bounds)

    @cached_property
    def errors(self) -> int:
        return sum(result.errors for result in self.results)

    @property
    def plans_out_of_range(self) -> int:
        return sum(result.within_range is False for result in self.results)

    def share_of(self, result: CheckResult) -> Decimal | None:
        """Return the plan's percentage of the state's errors."""
        return half_up(Fraction(100 * result.errors, self.errors), 1) if self.errors else None

    @property
    def shares(self) -> list[tuple[CheckResult, Decimal | None]]:
        """Each plan's result and its share, the largest first."""
        ordered = sorted(self.results, key=lambda result: -result.errors)
        return [(result, self.share_of(result)) for result in ordered]


def require_state(member: Membership) -> None:
    if not member.is_state:
        raise PermissionDenied("Only the state sees the checks across plans.")


def checks_for(member: Membership, month: Period, key: str = "") -> list[StatewideCheck]:
    """Return the month's checks, worst first: statewide failures, then by priority and by errors."""
    require_state(member)
    by_check = defaultdict(list)
    for result in selectors.results_for(member, months=[month], keys=[key] if key else None):
        by_check[result.check.key].append(result)
    return sorted(
        (StatewideCheck(results[0].check, results) for results in by_check.values()),
        key=lambda each: (
            each.within_range is not False,
            not each.plans_out_of_range,
            PRIORITIES.index(each.check.priority),
            -each.errors,
            -each.plans_out_of_range,
        ),
    )


def worst_first(results: Iterable[CheckResult]) -> list[CheckResult]:
    """Order one plan's results or many: out of range, then within it, then not applicable."""
    rank = {False: 0, True: 1, None: 2}
    return sorted(
        results, key=lambda r: (rank[r.within_range], PRIORITIES.index(r.check.priority), -r.errors)
    )


def out_of_range(results: Sequence[CheckResult]) -> dict[str, int]:
    """Count the results that are out of range, for each priority from the highest."""
    counts = Counter(each.check.priority for each in results if each.within_range is False)
    return {priority: counts[priority] for priority in PRIORITIES}


def month_to_show(months: Sequence[Period], asked: str, current: Period) -> Period | None:
    """Return the month asked for, or else the last that has ended. `months` has the latest first."""
    for wanted in (lambda month: str(month) == asked, lambda month: month < current, bool):
        if found := next(filter(wanted, months), None):
            return found
    return None
