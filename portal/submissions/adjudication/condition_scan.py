"""The one query that puts claims, or their lines, through all of a rulebook's conditions."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from portal.periods import Period
from portal.reference_data.terms import Blocked, TermBook, term_named
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.expressions.vocabulary import Type
from portal.rulebooks.schema import Rulebook
from portal.submissions.adjudication import condition_gaps
from portal.submissions.adjudication.conditions import CheckedCondition
from portal.submissions.row_sets.catalog import RowSet
from portal.submissions.row_sets.fields import RowField
from portal.submissions.row_sets.query import STRICTLY, RowQuery, Source

# The note on a claim whose edit needed something that the state has not given.
NOT_APPLIED = "edit_not_applied"
# A claim is held to the terms of the month of its service.
_MONTH = "date_trunc('month', coalesce(c.start_date, c.received_on))::DATE"
_TERM_DECIMALS = 6
# Exact arithmetic takes a value of at most 16 digits, with its decimals.
_LARGEST_TERM = 10 ** (16 - _TERM_DECIMALS)
_LONGEST_VALUE = 80


class Scan:
    """Add each condition, and then take `sql` and `values`."""

    def __init__(self, source: Source, rows: RowSet, terms: Callable[[], TermBook]) -> None:
        self._source, self._rows, self._find_terms = source, rows, terms
        self._query = RowQuery(source, rows)
        self._edits: list[str] = []
        self._messages: list[str] = []
        self._term_values: dict[str, dict[date, Decimal]] = {}

    def add(self, key: str, condition: CheckedCondition, *, skips_unreadable: bool = False) -> None:
        """`skips_unreadable` needs the `faults` of a file that is being judged."""
        query, tree = self._query, condition.tree
        among = "true" if condition.given.voids else "c.frequency <> '8'"
        if skips_unreadable:
            names = query.generator.parameter(
                condition_gaps.names_when_unreadable(tree), "VARCHAR[]"
            )
            among += f""" AND c.encounter NOT IN (
                SELECT n FROM faults WHERE edit = 'malformed' AND list_contains({names}, name))"""
        fails, may_fail = (
            self._with_terms(condition_gaps.assuming(tree, toward, self._when_missing))
            for toward in (False, True)
        )
        failing = query.condition(fails)
        self._edits.append(key)
        self._messages.append(f"if({among} AND {failing}, {self._message(condition)}, NULL)")
        if may_fail != fails:
            undecided = f"{among} AND {query.condition(may_fail)} AND NOT {failing}"
            self._edits.append(NOT_APPLIED)
            self._messages.append(f"if({undecided}, {self._lacking(key, tree)}, NULL)")

    def sql(self, **columns: str) -> str:
        """Return a query of `encounter`, `edit`, `message` and the columns whose SQL is given."""
        selected = "".join(f"{sql} AS {name}, " for name, sql in columns.items())
        edits = self._query.generator.parameter(self._edits, "VARCHAR[]")
        return f"""
            WITH checked_rows AS (
                SELECT c.encounter, {selected}[{", ".join(self._messages)}] AS messages
                FROM {self._query.tables}
            )
            FROM (SELECT * EXCLUDE (messages), unnest({edits}) AS edit, unnest(messages) AS message
                  FROM checked_rows WHERE list_count(messages) > 0)
            WHERE message IS NOT NULL"""

    @property
    def values(self) -> dict[str, Any]:
        return self._query.values

    def shown(self, field: RowField) -> str:
        return self._query.shown(field)

    def _text(self, text: str) -> str:
        return self._query.generator.parameter(text, "VARCHAR")

    def _message(self, condition: CheckedCondition) -> str:
        parts = (
            self._text(part)
            if isinstance(part, str)
            else f"coalesce(left(({self._value(part)})::VARCHAR, {_LONGEST_VALUE}), '(blank)')"
            for part in condition.message
        )
        return f"concat({', '.join(parts)})"

    def _value(self, node: Node) -> str:
        if isinstance(node.field, RowField):
            return self._query.shown(node.field)
        if node.type != Type.NUMBER:
            return self._query.scalar(node)
        number = self._query.number(node)
        if number.bottom == 1:
            return number.top
        return f"printf('%.2f', {number.top} / {number.bottom})"

    @cached_property
    def _months(self) -> list[date]:
        source = self._source
        if source.warehouse is None:  # the SQL is only being checked
            return [date(2000, 1, 1)]
        query = f"SELECT DISTINCT {_MONTH} FROM {source.claims} c ORDER BY ALL"
        return source.warehouse.column(query, **source.values)

    def _term_by_month(self, name: str) -> Mapping[date, Decimal]:
        if name not in self._term_values:
            terms, found = self._find_terms(), {}
            for month in self._months:
                with suppress(Blocked, ValueError):  # a claim's date may be in no usable year
                    value = terms.find(term_named(name), Period(month, "month"))
                    if value is not None and value < _LARGEST_TERM:
                        found[month] = value
            self._term_values[name] = found
        return self._term_values[name]

    def _term(self, name: str) -> Node:
        """Return the term as a field, since it can differ from claim to claim."""
        by_month, parameter = self._term_by_month(name), self._query.generator.parameter
        values = parameter([f"{value:f}" for value in by_month.values()], "VARCHAR[]")
        place = f"list_position({parameter(list(by_month), 'DATE[]')}, {_MONTH})"
        sql = f"({values})[{place}]::DECIMAL(24, {_TERM_DECIMALS})"
        field = RowField(f"term {name}", Type.NUMBER, name, decimals=_TERM_DECIMALS, sql=sql)
        return Node("field", Type.NUMBER, field=field)

    def _with_terms(self, node: Node) -> Node:
        if node.op == "term":
            return self._term(str(node.args[0].value))
        return replace(node, args=tuple(map(self._with_terms, node.args)))

    def _when_missing(self, node: Node) -> Node | None:
        if node.op == "term":
            has_every_month = len(self._term_by_month(str(node.args[0].value))) == len(self._months)
            return None if has_every_month else Node("is null", Type.CONDITION, (node,))
        if node.op == "is_valid":
            probe = RowQuery(self._source, self._rows)
            probe.condition(node)
            if probe.unlisted:
                return Node("not", Type.CONDITION, (Node("is null", Type.CONDITION, node.args),))
            if probe.unjudged:
                is_listed = replace(node, value=STRICTLY)
                return Node(
                    "and", Type.CONDITION, (node, Node("not", Type.CONDITION, (is_listed,)))
                )
        return None

    def _lacking(self, key: str, tree: Node) -> str:
        """Return SQL for a sentence that names what the state has not given."""
        needs = {}
        for node in tree.walk():
            if missing := self._when_missing(node):
                name = node.args[0].field.name if node.args[0].field else node.args[0].value
                words = self._text(f"a code list for {name}")
                if missing.op == "and":
                    words = self._text(f"a code list for {name} that covers this code on this day")
                if node.op == "term":
                    term = self._text(f"the contract term {name} for ")
                    words = f"{term} || strftime({_MONTH}, '%B %Y')"
                needs[words] = self._query.condition(self._with_terms(missing))
        listed = ", ".join(f"if({when}, {words}, NULL)" for words, when in needs.items())
        opening = self._text(f"The edit {key} was not applied, because the state has not entered ")
        return f"concat({opening}, concat_ws(' or ', {listed}), '.')"


def check_workable(condition: CheckedCondition, rules: Rulebook) -> None:
    """Raise ExpressionError now for what would otherwise stop a plan's file."""
    source = Source(None, rules, "claims")
    Scan(source, condition.given.row_set, lambda: TermBook(())).add("", condition)
