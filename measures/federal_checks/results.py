"""One check's result for one plan and month."""

from dataclasses import dataclass, fields
from datetime import date
from fractions import Fraction
from typing import Any

from measures.federal_checks.models import CheckMonth
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks.schema import Rulebook
from portal.rulebooks.schema.packs import Check


@dataclass(frozen=True)
class Figures:
    numerator: int | None = 0
    denominator: int | None = 0
    # The rate as a fraction, such as 200/3, and as it is shown, such as 66.67.
    exact: str = ""
    value: str = ""
    # None if the check does not apply, and then `reason` says why.
    within_range: bool | None = None
    reason: str = ""
    note: str = ""
    # The rows that count against the plan. A check with a two-sided range has none.
    errors: int = 0
    # Those of the errors that the state's own edits pended or rejected, and so kept from CMS.
    stopped: int = 0

    def stored(self) -> dict[str, Any]:
        given = ((each, getattr(self, each.name)) for each in fields(Figures))
        return {each.name: value for each, value in given if value != each.default}


@dataclass(frozen=True, kw_only=True)
class CheckResult(Figures):
    check: Check
    month: Period
    record: CheckMonth

    @property
    def plan(self) -> Plan:
        return self.record.plan

    @property
    def rate(self) -> Fraction | None:
        return Fraction(self.exact) if self.exact else None

    @property
    def is_settled(self) -> bool:
        """Whether the month had ended, so that no further file can belong to it."""
        return self.record.as_of > self.month.end

    @property
    def is_enforced(self) -> bool:
        """Whether the state has made the check a standard of its contract, on the scorecard."""
        return is_enforced(self.check, self.record.rulebook.rules, self.month.start)


def is_enforced(check: Check, rules: Rulebook, day: date) -> bool:
    measure = rules.measures.get(check.key)
    return bool(measure and measure.is_enforced_on(day) and measure.standard_on(day))
