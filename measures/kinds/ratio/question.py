"""One ratio, for one plan and period: its rule, with the values of all that it names."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Literal

from measures.engine import left_out, receipt_groups
from measures.engine.inputs import PlanData
from measures.engine.partial_sums import Basis
from measures.kinds.base import MeasureContext
from measures.kinds.ratio import sources
from measures.kinds.ratio.facts import Facts
from measures.kinds.ratio.rule import Rule, name_of
from portal.periods import Period
from portal.reference_data.terms import Blocked
from portal.rulebooks.deadlines import DaysOff
from portal.rulebooks.expressions.sql import Sql
from portal.rulebooks.expressions.tree import COMPARISONS, Node, Value
from portal.submissions.row_sets.query import RowQuery

# Holidays are listed from this many years before the period. No clock of a contract runs longer.
_YEARS_OF_HOLIDAYS = 12
_PLAIN_TESTS = ("field", "value", "and", "or", "not", "in", "between", "is null", *COMPARISONS)


@dataclass(frozen=True)
class Question:
    context: MeasureContext
    rule: Rule
    better: Literal["higher", "lower"] | None
    allows_exclusions: bool

    @property
    def data(self) -> PlanData:
        return self.context.data

    @cached_property
    def facts(self) -> Facts:
        return Facts.of(self.context.facts)

    @cached_property
    def days_off(self) -> DaysOff:
        return DaysOff(self.data.rules.calendar.public_holidays(), self.facts.holiday_edits)

    @property
    def basis(self) -> Basis:
        """Every field of a claim or an encounter rests on its own member's records alone."""
        rows = self.rule.rows
        if self.rule.once_per or rows.name == "errors" or not rows.is_of_claims:
            return None
        return "by_encounter" if rows.name in ("claims", "claim_lines") else "by_member"

    @property
    def since(self) -> date | None:
        """See `Evidence.since`."""
        is_dated = name_of(self.rule.dated_by) in ("received_on", "claim_start_date")
        return self.context.period.start if is_dated and self.basis == "by_encounter" else None

    @property
    def received_in(self) -> Period | None:
        """See `Evidence.received_in`."""
        rule = self.rule
        nodes = [node for tree in rule.over_rows for node in tree.walk()]
        is_plain = (
            (rule.rows.name, name_of(rule.dated_by)) == ("claims", "received_on")
            and rule.counts_rows
            and not (rule.once_per or rule.summed_denominator)
            and all(node.op in _PLAIN_TESTS for node in nodes)
            and all(field.name in receipt_groups.COLUMNS for field in rule.fields)
        )
        has_exclusions = self.allows_exclusions and left_out.covered(self.data, self.context.key)
        return self.context.period if is_plain and not has_exclusions else None

    def holidays(self) -> Sequence[date]:
        period, as_of = self.context.period, self.context.as_of
        first = date(period.start.year - _YEARS_OF_HOLIDAYS, 1, 1)
        key = ("holidays", first, period.end.year, *self.facts.holiday_edits.items())
        if key not in self.data.shared:
            last = date(max(period.end, as_of).year + 2, 12, 31)
            days = (first + timedelta(days=n) for n in range((last - first).days + 1))
            self.data.shared[key] = [day for day in days if day in self.days_off]
        return self.data.shared[key]

    def value_of(self, node: Node) -> Value:
        """Return a constant, a term or a figure. Raise Blocked if one is missing."""
        if node.field is None:
            call = f"{node.op}:{node.args[0].value}"
            if call not in self.facts.figures:
                missing = " ".join(dict.fromkeys(self.facts.missing.values()))
                raise Blocked(missing or "A figure was not recorded when this run began.")
            return Fraction(self.facts.figures[call])
        values: dict[str, Value] = {
            "as_of": self.context.as_of,
            "period_start": self.context.period.start,
            "period_end": self.context.period.end,
            "plan_start_date": self.facts.plan_start_date,
            "line_of_business": self.facts.line_of_business or None,
            "has_provider_file": "providers" in self.data.inputs.snapshots,
        }
        return values[node.field.name]

    def given(self, node: Node) -> Sql | Value:
        if node.op == "failed":
            return Sql(sources.failed(self.data, str(node.args[0].value)))
        if node.op == "member_enrolled_anywhere":
            return Sql(sources.other_enrollment(self.data, self.facts))
        return self.value_of(node)

    def query(self) -> RowQuery:
        """Return a new query over all the rows of its set."""
        table = sources.table_of(self.data, self.rule.rows.name, self.facts)
        return RowQuery(
            sources.source_of(self.data, table, self.holidays), self.rule.rows, self.given
        )
