"""Sum every check of one row set, for every month, in one pass.

The checks' `where` clauses are made of a few dozen conditions. Rows are grouped by how those come
out, and each group sums each distinct numerator. A check then adds up the groups that it measures.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from measures.kinds.ratio.row_sql import Addend
from measures.kinds.ratio.rule import Rule
from portal.rulebooks.expressions.tree import Node
from portal.submissions.row_sets.query import RowQuery
from portal.warehouse import Warehouse


@dataclass
class Sums:
    rows: int = 0
    numerator: int = 0
    # The same two, of the claims that the state's edits pended or rejected.
    stopped_rows: int = 0
    stopped_numerator: int = 0


def sums_by_month(
    warehouse: Warehouse, query: RowQuery, checks: Mapping[str, tuple[Rule, Addend]]
) -> dict[date, dict[str, Sums]]:
    """Return each check's sums by the last day of the month of receipt. Each addend is `query`'s."""
    conditions: dict[Node, int] = {}
    numerators: dict[str, str] = {}
    by_conditions: dict[int, dict[str, str]] = defaultdict(dict)
    for key, (rule, addend) in checks.items():
        bits = {1 << conditions.setdefault(part, len(conditions)) for part in _parts(rule.where)}
        total = f"count_if({addend.sql})" if addend.is_condition else f"sum({addend.sql})"
        by_conditions[sum(bits)][key] = numerators.setdefault(total, f"sum_{len(numerators)}")
    met = " | ".join(f"({query.condition(part)}::UBIGINT << {n})" for part, n in conditions.items())
    totals = ", ".join(f"{total}::BIGINT AS {name}" for total, name in numerators.items())
    groups = warehouse.rows(
        f"""SELECT last_day(c.received_on) AS month, c.outcome <> 'accepted' AS is_stopped,
                   {met or 0} AS met, count(*) AS row_count, {totals}
            FROM {query.tables} GROUP BY 1, 2, 3""",
        **query.values,
    )
    found: dict[date, dict[str, Sums]] = defaultdict(lambda: defaultdict(Sums))
    for group in groups:
        of_month = found[group["month"]]
        for wanted, columns in by_conditions.items():
            if group["met"] & wanted != wanted:
                continue
            for key, column in columns.items():
                sums, numerator = of_month[key], group[column] or 0
                sums.rows += group["row_count"]
                sums.numerator += numerator
                if group["is_stopped"]:
                    sums.stopped_rows += group["row_count"]
                    sums.stopped_numerator += numerator
    return found


def _parts(where: Node | None) -> tuple[Node, ...]:
    if where is None:
        return ()
    return where.args if where.op == "and" else (where,)
