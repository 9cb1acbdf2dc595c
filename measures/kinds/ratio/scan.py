"""Sum many ratios in one pass over their rows."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import duckdb

from measures.engine import partial_sums, receipt_groups
from measures.kinds.ratio import strata
from measures.kinds.ratio.question import Question
from measures.kinds.ratio.row_sql import Addend, RowSql, key_sql, row_sql, within_period
from portal.reference_data.terms import Blocked
from portal.rulebooks.expressions.tree import ExpressionError
from portal.submissions.row_sets.query import RowQuery

TOO_LARGE = (
    "A number in this rule grew too large to work out exactly. Simplify the rule, or look for an "
    "impossible amount in the claims."
)
OVERFLOWS = (duckdb.OutOfRangeException, duckdb.ConversionException)
# A row that may stand for no care. See `Kind.padding`.
_DOUBTFUL = {
    "claims": "NOT c.is_initial OR NOT c.ever_accepted OR c.is_voided",
    "claim_lines": "NOT c.is_initial OR NOT c.ever_accepted OR c.is_voided",
    "encounters": "c.encounter_status <> 'live'",
    "lines": "c.encounter_status <> 'live'",
}
# Every combination of the strata of one pass is a group, so a pass takes only a few.
_MOST_SHARED_KEYS = 6


@dataclass
class Totals:
    """One stratum's sums. The numerator and the denominator are in their addends' units."""

    rows: int = 0
    numerator: int = 0
    denominator: int = 0
    left_out: int = 0
    # How many rows its drill-down lists. With `once_per`, that is more than `rows`.
    listed: int = 0
    doubtful_rows: int = 0
    doubtful_numerator: int = 0

    def add(self, other: "Totals") -> None:
        for name, more in vars(other).items():
            setattr(self, name, getattr(self, name) + more)


@dataclass
class Scanned:
    sql: RowSql
    by_stratum: dict[str, Totals] = field(default_factory=lambda: defaultdict(Totals))


def pass_of(question: Question) -> Hashable:
    """Return what the measures of one pass have in common."""
    rule = question.rule
    own_groups = rule.once_per or not all(map(strata.is_closed, rule.by))
    return rule.rows.name, rule.dated_by, rule.once_per, rule.by if own_groups else None


def scan(questions: Sequence[Question]) -> dict[str, Scanned | Blocked]:
    """Return, by measure, the sums of questions of one pass and period, or why there are none."""
    keys = list(dict.fromkeys(node for each in questions for node in each.rule.by))
    if len(keys) <= _MOST_SHARED_KEYS:
        try:
            return _Pass(questions).run()
        except (Blocked, ExpressionError, *OVERFLOWS) as error:
            if len(questions) == 1:
                reason = TOO_LARGE if isinstance(error, OVERFLOWS) else str(error).rstrip(".") + "."
                return {questions[0].context.key: Blocked(reason)}
    # One measure's failure is its own, so the pass is split until that one stands alone.
    ordered = sorted(questions, key=lambda each: repr(each.rule.by))
    half = len(ordered) // 2
    return scan(ordered[:half]) | scan(ordered[half:])


class _Pass:
    """Three steps: work out each row, count each group of `once_per` once, and sum by stratum."""

    def __init__(self, questions: Sequence[Question]) -> None:
        self.questions, self.first = questions, questions[0]
        self.query: RowQuery = self.first.query()
        # Each step's columns: their names by their SQL, so that measures share what they can.
        self.of_rows: dict[str, str] = {}
        self.of_groups: dict[str, str] = {}
        self.sums: dict[str, str] = {}
        self.keys: dict[str, None] = {}
        self.parts: dict[str, str] = {}
        self.is_of_groups = not self.first.data.is_in_memory and all(
            question.received_in for question in questions
        )

    def run(self) -> dict[str, Scanned | Blocked]:
        rule, found = self.first.rule, {}
        within = within_period(self.first, self.query)
        once = [self._of_row(key_sql(self.query, node)) for node in rule.once_per]
        doubtful = self._of_row("false" if once else _DOUBTFUL.get(rule.rows.name, "false"))
        self.keys[doubtful] = None
        wanted = [self._add(question) for question in self.questions]
        rows = partial_sums.sums(
            self.first.data,
            self._sql(within, once, doubtful),
            self.query.values,
            by=[doubtful, *self.parts.values()],
            basis=self.first.basis,
            since=self.first.since,
        )
        for question, (sql, parts, columns) in zip(self.questions, wanted, strict=True):
            scanned = found[question.context.key] = Scanned(sql)
            for row in rows:
                totals = Totals(**{name: row[each] for name, each in columns.items()})
                if row[doubtful]:
                    totals.doubtful_rows, totals.doubtful_numerator = totals.rows, totals.numerator
                if totals.listed or totals.left_out:
                    stratum = strata.SEPARATOR.join(row[part] for part in parts)
                    scanned.by_stratum[stratum].add(totals)
        return dict(found)

    def _add(self, question: Question) -> tuple[RowSql, list[str], dict[str, str]]:
        sql, by = row_sql(question, self.query), question.rule.by
        parts = []
        for node in by:
            key = self._of_row(key_sql(self.query, node))
            self.keys[key] = None
            parts.append(_named(self.parts, strata.part_sql(key, node, len(by)), "part"))
        kept, columns = self._of_row(sql.measured), {}
        if sql.left_out:
            covered = self._of_row(f"if({sql.measured}, {sql.left_out} IS NOT NULL, false)")
            kept, columns["left_out"] = f"({kept} AND NOT {covered})", self._count(covered)
        columns |= {"listed": self._count(kept), "rows": self._sum(sql, kept, None)}
        columns["numerator"] = self._sum(sql, kept, sql.numerator)
        if sql.denominator:
            columns["denominator"] = self._sum(sql, kept, sql.denominator)
        return sql, parts, columns

    def _of_row(self, sql: str) -> str:
        return _named(self.of_rows, sql, "of_row")

    def _count(self, condition: str) -> str:
        return self._summed(f"{condition}::INTEGER", "sum")

    def _sum(self, sql: RowSql, kept: str, addend: Addend | None) -> str:
        """Of rows that count once, the one with the largest value stands for them all."""
        if addend is None or addend.sql == "true":
            return self._summed(f"{kept}::INTEGER", "max")
        # A row that is not measured must not overflow, so wide arithmetic is kept from it.
        is_wide = "HUGEINT" in addend.sql
        value = self._of_row(f"if({sql.measured}, {addend.sql}, NULL)" if is_wide else addend.sql)
        if addend.is_condition:
            return self._summed(f"({kept} AND {value})::INTEGER", "max")
        return self._summed(f"if({kept}, {value}, NULL)", "max")

    def _summed(self, value: str, within_group: str) -> str:
        if self.first.rule.once_per:
            value = _named(self.of_groups, f"{within_group}({value})", "of_group")
        if self.is_of_groups:
            return _named(self.sums, f"sum({value} * {self._of_row('c.weight')})::BIGINT", "sum")
        if value.endswith("::INTEGER"):  # counting is quicker than summing ones
            return _named(self.sums, f"count_if({value.removesuffix('::INTEGER')})", "sum")
        return _named(self.sums, f"sum({value})::VARCHAR", "sum")

    def _sql(self, within: str, once: list[str], doubtful: str) -> str:
        keys = ", ".join(self.keys)
        rows = f"SELECT {_listed(self.of_rows)} FROM {self.query.tables} WHERE {within}"
        if self.is_of_groups:
            rows = receipt_groups.in_place_of_claims(
                self.first.data, self.first.context.period, rows
            )
        if once:
            groups = ", ".join([keys, *once])
            rows = f"SELECT {keys}, {_listed(self.of_groups)} FROM ({rows}) GROUP BY {groups}"
        return f"SELECT {doubtful}, {_listed(self.parts | self.sums)} FROM ({rows}) GROUP BY {keys}"


def _named(columns: dict[str, str], sql: str, prefix: str) -> str:
    return columns.setdefault(sql, f"{prefix}_{len(columns)}")


def _listed(columns: dict[str, str]) -> str:
    return ", ".join(f"{sql} AS {name}" for sql, name in columns.items())
