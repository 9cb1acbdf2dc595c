"""Turn checked expressions over a row set into one query."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from portal.reference_data.code_lists.editions import CodeLists
from portal.rulebooks.expressions.sql import Generator, Sql
from portal.rulebooks.expressions.sql_numbers import Number
from portal.rulebooks.expressions.tree import COMPARISONS, ExpressionError, Node, Value
from portal.rulebooks.expressions.vocabulary import Type
from portal.rulebooks.schema import Rulebook
from portal.submissions.row_sets import code_tests, enrollment_tests, services
from portal.submissions.row_sets.catalog import ON_A_LINE, RowSet
from portal.submissions.row_sets.fields import RowField
from portal.submissions.row_sets.joins import JOINS, LINE_TOTALS
from portal.warehouse import Row, Warehouse

_TESTS = (
    *COMPARISONS, "in", "between", "like", "is null", "in_set", "is_valid", "provider_enrolled", "field"
)  # fmt: skip
# On many values these hold if they hold of each one. Any other test holds if one value meets it.
_OF_EVERY = ("<>", "is null", "is_valid", "provider_enrolled", "field", "every_line")
# What a test comes to where there is no value at all. Any other is unknown.
_OF_NONE = {"is null": "true", "in_set": "false", "any_line": "false", "every_line": "true"}
# The value of an `is_valid` node that is false for a code which no list can judge.
STRICTLY = "strictly"
_ALIAS = re.compile(r"\b([a-z_]+)\.")


@dataclass(frozen=True)
class Source:
    """Where rows come from. The warehouse also has `enrollment` and `providers`."""

    # None where SQL is only being checked, and will not be run.
    warehouse: Warehouse | None
    rules: Rulebook
    # Tables or subqueries with the store's columns, which `encounter` ties together.
    claims: str
    lines: str = "received_lines"
    # The parameters that those name.
    values: dict[str, Any] = field(default_factory=dict)
    holidays: Callable[[], Sequence[date]] = tuple
    # Each field's distinct codes, which queries over the same source share.
    codes: dict[str, list[Row]] = field(default_factory=dict)
    code_lists: CodeLists = field(default_factory=CodeLists)


def file_at_intake(
    warehouse: Warehouse, rules: Rulebook, received_on: date, holidays: Callable[[], Sequence[date]]
) -> Source:
    """Return the claims that are being judged. There, `c.encounter` is a claim's `n`."""
    claims = """(SELECT claims.*, n AS encounter, kind AS format, $received_on::DATE AS received_on
                 FROM claims JOIN units USING (unit))"""
    lines = "(SELECT *, n AS encounter FROM lines)"
    return Source(warehouse, rules, claims, lines, {"received_on": received_on}, holidays)


class RowQuery:
    """Ask it for each expression's SQL, and only then for its `tables` and `values`.

        query = RowQuery(source, rows)
        fails = query.condition(tree)
        warehouse.rows(f"SELECT c.encounter FROM {query.tables} WHERE {fails}", **query.values)

    The claim is `c`, and among lines the line is `l`. `given` has the values of the constants and
    the further functions that the caller put in the scope.
    """

    def __init__(
        self,
        source: Source,
        rows: RowSet,
        given: Callable[[Node], Sql | Value] = lambda _: None,
    ) -> None:
        self.source, self.rows, self.given = source, rows, given
        self._holidays = source.holidays
        self.generator = Generator(self._lookup, lambda: self._holidays())
        # The fields that `is_valid` passed for want of a code list.
        self.unlisted: set[RowField] = set()
        # The lists that it could not judge some codes by, each with the days that it does cover.
        self.unjudged: set[str] = set()
        self._claims = source.claims
        self._own_joins: dict[str, str] = {}
        # The aliases that are read on the row, and those read on each of its claim's lines.
        self._aliases: set[str] = set()
        self._line_aliases: set[str] = set()
        self._over_lines: dict[str, str] = {}
        self._on_a_line = False

    def answer_with(
        self, given: Callable[[Node], Sql | Value], holidays: Callable[[], Sequence[date]]
    ) -> None:
        """Begin another rule's expressions, which have values of their own."""
        self.given, self._holidays, self.unlisted = given, holidays, set()
        self.unjudged = set()

    def condition(self, node: Node) -> str:
        return self.generator.condition(self._resolved(node))

    def scalar(self, node: Node) -> str:
        return self.generator.scalar(self._resolved(node))

    def number(self, node: Node) -> Number:
        return self.generator.number(self._resolved(node))

    def shown(self, field: RowField) -> str:
        """Return SQL for the field as people see it. Many values are listed in one text."""
        if not field.per_line:
            sql = self._noted(field.sql, self._aliases)
            return f"nullif(array_to_string({sql}, ' '), '')" if field.is_list else sql
        sql = self._noted(field.sql, self._line_aliases)
        values = f"flatten(list({sql}))" if field.is_list else f"list({sql})"
        listed = f"array_to_string(list_sort(list_distinct({values})), ' ')"
        return self._aggregated(f"nullif({listed}, '')")

    def narrow(self, condition: str) -> str:
        """Return what the WHERE still needs of it. One on the claim alone narrows every join."""
        if set(_ALIAS.findall(condition)) - {"c"}:
            return condition
        self._claims = f"(FROM {self._claims} c WHERE {condition})"
        return "true"

    def join(self, table: str, on: str) -> str:
        """Add a table with at most one row for a row, and return its alias: {} in `on`."""
        clause = f"{table} {{}} ON {on}"
        return self._own_joins.setdefault(clause, f"joined_{len(self._own_joins)}")

    @property
    def tables(self) -> str:
        """Return what follows FROM."""
        # Where the lines are grouped for a test, the same pass gives their totals.
        aliases = self._aliases - {"totals"} if self._over_lines else self._aliases
        clauses = [self._joined(aliases, with_lines=self.rows.is_of_lines)]
        if self._over_lines:
            columns = ", ".join(f"{sql} AS {name}" for sql, name in self._over_lines.items())
            clauses.append(
                f"""(SELECT c.encounter, {LINE_TOTALS}, {columns}
                     FROM {self._joined(self._line_aliases, with_lines=True)} GROUP BY c.encounter
                    ) totals ON totals.encounter = c.encounter"""
            )
        clauses += [clause.replace("{}", alias) for clause, alias in self._own_joins.items()]
        return "\nLEFT JOIN ".join(clauses)

    @property
    def values(self) -> dict[str, Any]:
        return self.source.values | self.generator.values

    def _joined(self, aliases: set[str], *, with_lines: bool) -> str:
        first = f"{self._claims} c"
        if with_lines:
            first += f" JOIN {self.source.lines} l ON l.encounter = c.encounter"
        joins = (
            clause.replace("{claims}", self._claims).replace("{lines}", self.source.lines)
            for alias, clause in JOINS.items()
            if alias in aliases
        )
        return "\nLEFT JOIN ".join([first, *joins])

    @staticmethod
    def _noted(sql: str, aliases: set[str]) -> str:
        aliases.update(_ALIAS.findall(sql))
        return f"({sql})"

    def _aggregated(self, sql: str) -> str:
        return f"totals.{self._over_lines.setdefault(sql, f'part_{len(self._over_lines)}')}"

    def _resolved(self, node: Node) -> Node:
        """Return the tree with each test of many values replaced by one that has a single answer."""
        if node.op == "is_service":
            node = services.condition_of(self.source.rules.services[str(node.args[0].value)])
        if node.op in ("any_line", "every_line", "count_lines"):
            if self._on_a_line:
                raise ExpressionError(
                    "count_lines, any_line, every_line and is_service cannot be inside a test of a line"
                )
            return self._of_lines(node.op, _read_on_a_line(node.args[0]))
        is_test = node.op in _TESTS and node.type == Type.CONDITION
        if is_test and not self._on_a_line and any(f.per_line for f in _tested_in(node)):
            return self._of_lines(node.op, node)
        node = replace(node, args=tuple(map(self._resolved, node.args)))
        lists = [each for each in _tested_in(node) if each.is_list] if is_test else []
        return self._of_list(node, lists[0]) if lists else node

    def _of_lines(self, op: str, test: Node) -> Node:
        was, self._on_a_line = self._on_a_line, True
        try:
            sql = self.condition(test) if op.endswith(("_line", "_lines")) else self.scalar(test)
        finally:
            self._on_a_line = was
        if op == "count_lines":
            count = f"coalesce({self._aggregated(f'count_if({sql})::BIGINT')}, 0)"
            return Node("field", Type.NUMBER, field=RowField("count", Type.NUMBER, "", sql=count))
        return _answer(op, self._aggregated(f"{_folding(op)}({sql})"))

    def _of_list(self, test: Node, field: RowField) -> Node:
        values, each = self._field(replace(field, is_list=False)), f"each_{field.name}"
        one = replace(field, sql=each, is_list=False, per_line=False)
        if test.op in ("in_set", "is_valid"):
            sql = self._code_test(test, field, each)
        else:
            sql = self.scalar(_swapped(test, lambda found: one if found == field else found))
        if "(SELECT " in sql:  # a lambda cannot hold a subquery
            raise ExpressionError(f"Test {field.name} by itself, and join the tests with and or or")
        folded = f"list_{_folding(test.op)}(list_transform({values}, lambda {each}: {sql}))"
        return _answer(test.op, folded)

    def _lookup(self, node: Node) -> Sql | Value:
        if isinstance(node.field, RowField):
            return Sql(self._field(node.field))
        if node.op in ("in_set", "is_valid"):
            tested = node.args[0].field
            assert isinstance(tested, RowField)
            return Sql(self._code_test(node, tested, self._field(tested)))
        if node.op == "provider_enrolled":
            return Sql(self._provider_enrolled(*node.args))
        if node.op in ("member_enrolled", "member_enrolled_anywhere"):
            return Sql(self._member_enrolled(node))
        return self.given(node)

    def _provider_enrolled(self, provider: Node, day: Node) -> str:
        assert provider.field
        spans = enrollment_tests.spans_of(provider.field)
        scalar = self.generator.scalar
        sql = enrollment_tests.of_provider(scalar(provider), scalar(day), spans)
        return self._noted(sql, self._line_aliases if self._on_a_line else self._aliases)

    def _member_enrolled(self, call: Node) -> str:
        """For `member_enrolled_anywhere`, `given` names the table of the other plans' members."""
        day = self.generator.scalar(call.args[0])
        if set(_ALIAS.findall(day)) - {"c"}:
            raise ExpressionError(f"Give {call.op} a date of the claim, such as admission_date")
        others = self.given(call) if call.op == "member_enrolled_anywhere" else None
        tables = ["enrollment", *([others.text] if isinstance(others, Sql) else [])]
        return enrollment_tests.of_member(day, self._claims, tables)

    def _field(self, field: RowField) -> str:
        """Outside a test, many values stand for the first of them."""
        sql = f"({field.sql})[1]" if field.is_list else field.sql
        if field.per_line and not self._on_a_line:
            return self._aggregated(f"arg_min({self._noted(sql, self._line_aliases)}, l.line)")
        return self._noted(sql, self._line_aliases if self._on_a_line else self._aliases)

    def _code_test(self, call: Node, field: RowField, code: str) -> str:
        rules = self.source.rules

        def among(holds: Callable[..., bool]) -> str:
            return code_tests.among(field, code, self._codes(field), holds, rules, self.generator)

        if call.op == "in_set":
            return among(rules.code_sets[str(call.args[1].value)].holds)
        if field.system == "npi":
            valid = among(lambda _, npi: code_tests.is_valid_npi(npi))
        else:
            valid = self._on_code_list(field, code, strictly=call.value == STRICTLY)
        return f"if({code} IS NULL, NULL, {valid})"

    def _on_code_list(self, field: RowField, code: str, *, strictly: bool) -> str:
        source = self.source
        if not code_tests.has_code_list(field, source.code_lists):
            self.unlisted.add(field)
            return "false" if strictly else "true"
        found = self._codes(field, code_tests.JUDGED_ON[field.system])
        validity = code_tests.on_code_list(
            field, code, found, source.code_lists, source.rules, self.generator, strictly=strictly
        )
        self.unjudged |= validity.unjudged
        return validity.sql

    def _codes(self, field: RowField, day: str = "") -> list[Row]:
        """Return the field's distinct codes. With SQL for a `day`, each has its first and last."""
        source = self.source
        if source.warehouse is None:
            return []
        if (key := field.sql + day) not in source.codes:
            edition = code_tests.edition_of(field, source.rules)
            aliases = set(_ALIAS.findall(f"{field.sql} {day}"))
            whole = RowQuery(source, self.rows)
            tables = whole._joined(aliases, with_lines=field.name in ON_A_LINE)
            code = f"unnest({field.sql})" if field.is_list else field.sql
            days = ", min(day) AS first, max(day) AS last" if day else ""
            source.codes[key] = source.warehouse.rows(
                f"""SELECT edition, code{days}
                    FROM (SELECT {edition} AS edition, {code} AS code, {day or "NULL"} AS day
                          FROM {f"{source.lines} l" if aliases == {"l"} else tables})
                    WHERE code IS NOT NULL AND edition IS NOT NULL GROUP BY ALL ORDER BY ALL""",
                **source.values,
            )
        return source.codes[key]


def check_sql(tree: Node, rows: RowSet, rules: Rulebook) -> None:
    """Raise ExpressionError if no query could be made of the expression."""
    query = RowQuery(Source(None, rules, "received"), rows)
    (query.number if tree.type == Type.NUMBER else query.scalar)(tree)


def _folding(op: str) -> str:
    return "bool_and" if op in _OF_EVERY else "bool_or"


def _answer(op: str, sql: str) -> Node:
    sql = f"coalesce({sql}, {_OF_NONE[op]})" if op in _OF_NONE else sql
    return Node("field", Type.CONDITION, field=RowField("test", Type.CONDITION, "", sql=sql))


def _tested_in(test: Node) -> list[RowField]:
    """Return the fields that the test reads itself, and not through a test inside it."""
    found = [test.field] if isinstance(test.field, RowField) else []
    values = (argument for argument in test.args if argument.type != Type.CONDITION)
    return found + [each for value in values for each in _tested_in(value)]


def _swapped(node: Node, swap: Callable[[RowField], RowField]) -> Node:
    if isinstance(node.field, RowField):
        return replace(node, field=swap(node.field))
    return replace(node, args=tuple(_swapped(argument, swap) for argument in node.args))


def _read_on_a_line(node: Node) -> Node:
    return _swapped(node, lambda found: ON_A_LINE.get(found.name, found))
