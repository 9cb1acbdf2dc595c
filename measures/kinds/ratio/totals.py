"""What `denominator` and `applies_when` are worked out from: members, terms and figures."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Any

from measures.engine import members, partial_sums
from measures.kinds.ratio import sources, strata
from measures.kinds.ratio.names import MEMBERS
from measures.kinds.ratio.question import Question
from measures.kinds.ratio.row_sql import key_sql
from portal.rulebooks.expressions import evaluation
from portal.rulebooks.expressions.tree import Node, Value
from portal.submissions.row_sets.query import RowQuery


class PlanTotals:
    """Members are split by those fields of `by` that are about the member, and by no others."""

    def __init__(self, question: Question) -> None:
        self.question, self.rule = question, question.rule

    def evaluate(self, tree: Node, stratum: str, sums: Mapping[str, Fraction | None]) -> Value:
        def lookup(node: Node) -> Any:
            name = node.field.name if node.field else ""
            if name in ("member_months", "members"):
                counts = self.member_months if name == "member_months" else self.members
                whole = stratum in ("", strata.OTHERS)
                return counts.total() if whole else counts[self.group_of(stratum)]
            if node.op == "business_days_between":
                start, end = (evaluation.evaluate(each, lookup) for each in node.args)
                if not (isinstance(start, date) and isinstance(end, date)):
                    return None
                return evaluation.business_days_between(start, end, self.question.days_off)
            return sums[name] if name in sums else self.question.value_of(node)

        return evaluation.evaluate(tree, lookup)

    def group_of(self, stratum: str) -> str:
        pairs = zip(strata.parts_of(stratum, self.rule), self.rule.members_by, strict=False)
        return strata.SEPARATOR.join(part for part, node in pairs if node)

    @property
    def own_strata(self) -> list[str]:
        """Return the strata that have members, which have a result even with no rows."""
        by_member = self.rule.by and all(self.rule.members_by)
        return list(self.member_months) if by_member and self.rule.names("member_months") else []

    def months_query(self) -> tuple[str, dict[str, Any]]:
        """Return a query of `member_id`, `day` and `member_group` for each member month."""
        context = self.question.context
        months = members.member_months(context.data, context.period.start, context.begun_through)
        return self._query(months, "month")

    @cached_property
    def member_months(self) -> Counter[str]:
        return self._counted(*self.months_query())

    @cached_property
    def members(self) -> Counter[str]:
        context = self.question.context
        day = min(context.period.end, context.as_of)
        if not (self.rule.members_where or any(self.rule.members_by)):
            return Counter({"": members.counts_on(context.data, [day])[day]})
        spans = members.coverage(context.data, day, day)
        enrolled = f"(FROM {spans} WHERE DATE '{day}' BETWEEN start_date AND end_date)"
        return self._counted(*self._query(enrolled, f"DATE '{day}'"))

    def _query(self, table: str, day: str) -> tuple[str, dict[str, Any]]:
        question, rule = self.question, self.rule
        rows = f"""(SELECT member_id, population, {day} AS start_date, NULL::DATE AS birth_date
                    FROM {table})"""
        source = sources.source_of(question.data, rows, question.holidays)
        query = RowQuery(source, MEMBERS, question.given)
        parts = [strata.part_sql(key_sql(query, n), n, len(rule.by)) for n in rule.members_by if n]
        group = f" || '{strata.SEPARATOR}' || ".join(parts) or "''"
        counted = query.condition(rule.members_where) if rule.members_where else "true"
        columns = f"c.member_id, c.start_date AS day, {group} AS member_group"
        return f"SELECT {columns} FROM {query.tables} WHERE {counted}", query.values

    def _counted(self, query: str, values: dict[str, Any]) -> Counter[str]:
        counts = f"SELECT member_group, count(*) AS count FROM ({query}) GROUP BY ALL"
        rows = partial_sums.sums(
            self.question.data, counts, values, by=["member_group"], basis="no_claims"
        )
        return Counter({row["member_group"]: row["count"] for row in rows})
