"""Sum every check of one row set, for every month, in one pass.

The checks' `where` clauses are made of a few dozen conditions. Rows are grouped by how those come
out, and each group sums each distinct numerator. A check then adds up the groups that it measures.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from measures.kinds.ratio.rule import Rule
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.expressions.vocabulary import Type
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
    warehouse: Warehouse, query: RowQuery, rules: Mapping[str, Rule]
) -> dict[date, dict[str, Sums]]:
    """Return each rule's sums, by the last day of the month of receipt."""
    conditions: dict[Node, str] = {}
    numerators: dict[Node | None, str] = {}
    by_conditions: dict[frozenset[str], dict[str, str]] = defaultdict(dict)
    for key, rule in rules.items():
        parts = (conditions.setdefault(p, f"met_{len(conditions)}") for p in _parts(rule.where))
        column = numerators.setdefault(rule.numerator, f"sum_{len(numerators)}")
        by_conditions[frozenset(parts)][key] = column
    selected = [
        *(f"{query.scalar(part)} AS {name}" for part, name in conditions.items()),
        *(f"{_total(query, node)}::BIGINT AS {name}" for node, name in numerators.items()),
    ]
    groups = warehouse.rows(
        f"""SELECT last_day(c.received_on) AS month, c.outcome <> 'accepted' AS is_stopped,
                   {", ".join(selected)}, count(*) AS row_count
            FROM {query.tables} GROUP BY {", ".join(map(str, range(1, len(conditions) + 3)))}""",
        **query.values,
    )
    found: dict[date, dict[str, Sums]] = defaultdict(lambda: defaultdict(Sums))
    for group in groups:
        of_month, met = found[group["month"]], {name for name in conditions.values() if group[name]}
        for wanted, columns in by_conditions.items():
            if not wanted <= met:
                continue
            for key, column in columns.items():
                sums, numerator = of_month[key], group[column] or 0
                sums.rows += group["row_count"]
                sums.numerator += numerator
                if group["is_stopped"]:
                    sums.stopped_rows += group["row_count"]
                    sums.stopped_numerator += numerator
    return found


def _total(query: RowQuery, numerator: Node | None) -> str:
    if numerator is None:
        return "count(*)"
    if numerator.type == Type.CONDITION:
        return f"count_if({query.scalar(numerator)})"
    return f"sum({query.number(numerator).top})"


def _parts(where: Node | None) -> tuple[Node, ...]:
    if where is None:
        return ()
    return where.args if where.op == "and" else (where,)
