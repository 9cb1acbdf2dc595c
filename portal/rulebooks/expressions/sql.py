"""Generate DuckDB's SQL from a checked tree. A state's text values go as parameters."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import Any

from portal.rulebooks.expressions import sql_numbers
from portal.rulebooks.expressions.evaluation import FIRST_DAY, LAST_DAY, MOST_DAYS
from portal.rulebooks.expressions.sql_numbers import Number
from portal.rulebooks.expressions.tree import COMPARISONS, ExpressionError, Node, Value
from portal.rulebooks.expressions.vocabulary import FUNCTIONS, Type

# Exact division repeats its operands, so SQL can grow much faster than the text that it is from.
LONGEST_SQL = 100_000
_DATE_PARTS = {"year": "year", "month": "month", "weekday": "isodow"}
_MOST_DAYS_APART = LAST_DAY.toordinal()


@dataclass(frozen=True)
class Sql:
    """Our own SQL for a field or a contextual function."""

    text: str


class Generator:
    """Generates the expressions of one query, and gathers its parameters in `values`.

    `lookup` is given each field and contextual function. It returns `Sql`, or a value that is the
    same for every row. `holidays` returns the state's days off, and is called only if needed.
    """

    def __init__(
        self,
        lookup: Callable[[Node], Sql | Value],
        holidays: Callable[[], Sequence[date]] = tuple,
        prefix: str = "given",
    ) -> None:
        self.values: dict[str, Any] = {}
        self._lookup, self._holidays, self._prefix = lookup, holidays, prefix
        self._names: dict[str, str] = {}

    def parameter(self, value: Any, sql_type: str) -> str:
        """Equal values share a name, so that DuckDB can work out equal expressions once."""
        name = self._names.setdefault(repr(value), f"{self._prefix}_{len(self._names)}")
        self.values[name] = value
        return f"${name}::{sql_type}"

    def condition(self, node: Node) -> str:
        """Return SQL that is true or false, and never NULL."""
        return f"coalesce({self.scalar(node)}, false)"

    def scalar(self, node: Node) -> str:
        """Return the SQL of a condition, a text or a date."""
        return _bounded(self._scalar(node))

    def number(self, node: Node) -> Number:
        """Return the SQL of a number, as a whole numerator and denominator."""
        made = self._number(node)
        _bounded(made.top + str(made.bottom))
        return made

    def _constant(self, value: Value) -> str:
        if value is None or isinstance(value, bool):
            return {None: "NULL", True: "true", False: "false"}[value]
        return self.parameter(value, "DATE" if isinstance(value, date) else "VARCHAR")

    def _found(self, node: Node) -> Sql | Value:
        return node.value if node.op == "value" else self._lookup(node)

    def _scalar(self, node: Node) -> str:
        op, args = node.op, node.args
        if node.type == Type.BLANK:
            return "NULL"
        if _is_looked_up(node):
            found = self._found(node)
            if found is None:
                return f"NULL::{_SQL_TYPES[node.type]}"
            return f"({found.text})" if isinstance(found, Sql) else self._constant(found)
        if op in (*COMPARISONS, "in", "between"):
            return self._comparison(op, args)
        if op == "is null":
            if args[0].type != Type.NUMBER:
                return f"({self.scalar(args[0])} IS NULL)"
            return f"({self._as_stored(args[0]) or self.number(args[0]).top} IS NULL)"
        if op in ("add days", "add_months"):
            count = sql_numbers.floor(self.number(args[1])).top
            step = f"if(abs({count}) <= {MOST_DAYS}, {count}, NULL)::INTEGER"
            step = step if op == "add days" else f"to_months({step})"
            moved = f"({self._date(args[0])} + {step})::DATE"
            return f"if({moved} BETWEEN DATE '{FIRST_DAY}' AND DATE '{LAST_DAY}', {moved}, NULL)"
        if op == "left":
            return f"left({self.scalar(args[0])}::VARCHAR, {_whole(args[1])})"
        if op == "month_end":
            return f"last_day({self._date(args[0])})"
        if op == "quarter_end":
            return f"last_day(date_trunc('quarter', {self._date(args[0])})::DATE + 70)"
        parts = [self.scalar(argument) for argument in args]
        if op == "case":
            return sql_numbers.case_of(parts[:-1:2], [*parts[1::2], parts[-1]])
        if op in ("and", "or", "like"):
            return f"({f' {op.upper()} '.join(parts)})"
        if op == "not":
            return f"(NOT {parts[0]})"
        assert op in ("least", "greatest", "coalesce"), op
        return f"{op}({', '.join(parts)})"

    def _comparison(self, op: str, args: Sequence[Node]) -> str:
        first, *others = args
        operators = [">=", "<="] if op == "between" else ["=" if op == "in" else op] * len(others)
        is_of_numbers = any(argument.type == Type.NUMBER for argument in args)
        stored = [each for each in map(self._as_stored, args) if each] if is_of_numbers else []
        if len(stored) == len(args):
            pairs = [(stored[0], other) for other in stored[1:]]
        elif is_of_numbers:
            left = self.number(first)
            pairs = [sql_numbers.comparable(left, self.number(other)) for other in others]
        else:
            pairs = [(self.scalar(first), self.scalar(other)) for other in others]
        if op == "in" and len({left for left, _ in pairs}) == 1:
            return f"({pairs[0][0]} IN ({', '.join(right for _, right in pairs)}))"
        tests = (f"{a} {sign} {b}" for sign, (a, b) in zip(operators, pairs, strict=True))
        return f"({(' OR ' if op == 'in' else ' AND ').join(tests)})"

    def _as_stored(self, node: Node) -> str | None:
        """Return SQL for a number that needs no arithmetic, and so is exact as a plain decimal.

        Making whole numbers of two amounts takes many times as long as comparing them.
        """
        if node.op == "coalesce":
            parts = [each for each in map(self._as_stored, node.args) if each]
            return f"coalesce({', '.join(parts)})" if len(parts) == len(node.args) else None
        if node.op == "field" and isinstance(found := self._found(node), Sql):
            return f"({found.text})"
        if node.op == "value" and isinstance(node.value, Fraction):
            is_short = 100 % node.value.denominator == 0 and abs(node.value) < 10**12
            return (
                f"{Decimal(node.value.numerator) / node.value.denominator:f}" if is_short else None
            )
        return None

    def _date(self, node: Node) -> str:
        return "NULL::DATE" if node.type == Type.BLANK else self.scalar(node)

    def _number(self, node: Node) -> Number:
        op, args = node.op, node.args
        if node.type == Type.BLANK:
            return sql_numbers.BLANK
        if op in ("days_between", "business_days_between"):
            start, end = (self._date(argument) for argument in args)
            if op == "business_days_between":
                start, end = self._business_day(start), self._business_day(end)
            return sql_numbers.whole(f"({end} - {start})", _MOST_DAYS_APART)
        if _is_looked_up(node):
            found = self._found(node)
            if isinstance(found, Sql):
                return sql_numbers.decimal(
                    f"({found.text})", node.field.decimals if node.field else 0
                )
            return sql_numbers.BLANK if found is None else sql_numbers.constant(Fraction(found))  # type: ignore[arg-type]
        if op in _DATE_PARTS:
            return sql_numbers.whole(f"{_DATE_PARTS[op]}({self._date(args[0])})", 9999)
        if op == "length":
            return sql_numbers.whole(f"length({self.scalar(args[0])}::VARCHAR)", 10**9)
        if op == "round":
            return sql_numbers.rounded(self.number(args[0]), _whole(args[1]))
        if op == "case":
            values = [self.number(value) for value in (*args[1::2], args[-1])]
            return sql_numbers.chosen([self.scalar(test) for test in args[:-1:2]], values)
        return sql_numbers.OPERATIONS[op](*map(self.number, args))

    def _business_day(self, day: str) -> str:
        """Return SQL for how many business days there have been, up to and including the day."""
        since = f"({day} - DATE '{FIRST_DAY}' + 1)"  # the first day was a Monday
        weekdays = f"{since} // 7 * 5 + least({since} % 7, 5)"
        holidays = sorted({each for each in self._holidays() if each.weekday() < 5})
        if not holidays:
            return f"({weekdays})"
        years = range(holidays[0].year - 1, holidays[-1].year + 2)
        by_year = [[each for each in holidays if each.year == year] for year in years]
        before = [0, *accumulate(map(len, by_year))]
        place = f"greatest(1, least(year({day}) - {years[0] - 1}, {len(years)}))"
        own = f"({self.parameter(by_year, 'DATE[][]')})[{place}]"
        return (
            f"({weekdays} - ({self.parameter(before, 'BIGINT[]')})[{place}]"
            f" - len(list_filter({own}, lambda holiday: holiday <= {day})))"
        )


_SQL_TYPES = {Type.TEXT: "VARCHAR", Type.DATE: "DATE", Type.CONDITION: "BOOLEAN"}


def _is_looked_up(node: Node) -> bool:
    return node.op in ("value", "field") or (node.op in FUNCTIONS and FUNCTIONS[node.op].contextual)


def _whole(node: Node) -> int:
    assert isinstance(node.value, Fraction)
    return int(node.value)


def _bounded(sql: str) -> str:
    if len(sql) > LONGEST_SQL:
        raise ExpressionError("The expression has too many steps to work out exactly. Simplify it")
    return sql
