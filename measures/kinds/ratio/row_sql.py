"""The SQL of what a ratio makes of one row. The scan and the drill-down both use it, so they agree."""

from dataclasses import dataclass
from fractions import Fraction

from measures.engine import left_out
from measures.kinds.ratio import sources
from measures.kinds.ratio.question import Question
from portal.rulebooks.expressions import sql_numbers
from portal.rulebooks.expressions.sql_numbers import Number
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.expressions.vocabulary import Type
from portal.submissions.row_sets.query import RowQuery

# A quotient of two fields has no one denominator to sum over, so each row's is rounded to this.
MOST_DECIMALS = 6


@dataclass(frozen=True)
class Addend:
    """What a row adds to a sum: a condition, or `sql` parts of one `unit`."""

    sql: str
    is_condition: bool = False
    unit: int = 1
    is_rounded: bool = False

    def exactly(self, total: int | None) -> Fraction:
        return Fraction(total or 0, self.unit)

    def as_decimal(self, column: str) -> str:
        """Return SQL for a column of it as people read it."""
        if self.is_condition:
            return f"{column}::INTEGER"
        if self.unit == 1:
            return f"{column}::DECIMAL(38, 0)"
        places = next((n for n in range(MOST_DECIMALS) if 10**n % self.unit == 0), MOST_DECIMALS)
        doubled = f"2 * abs({column}::HUGEINT) * {10**places}"
        scaled = f"sign({column}) * (({doubled} + {self.unit}) // {2 * self.unit})"
        return f"({scaled})::DECIMAL(30, 0) * {10**-places:.{places}f}"


@dataclass(frozen=True)
class RowSql:
    # Whether the row meets `where`.
    measured: str
    numerator: Addend
    # Only where the denominator is summed over the rows.
    denominator: Addend | None
    # Whether it counts against the plan.
    is_error: str
    # The label of the outage or exception that covers it, where any is in force.
    left_out: str | None
    # The headings of the fields that `is_valid` passed for want of a code list.
    unlisted: tuple[str, ...]
    # The lists that it could not judge some codes by.
    unjudged: tuple[str, ...] = ()


def within_period(question: Question, query: RowQuery) -> str:
    """Narrow the query to the period, and return what its WHERE still has to say."""
    period, day = question.context.period, query.scalar(question.rule.dated_by)
    start, end = (query.generator.parameter(each, "DATE") for each in (period.start, period.end))
    return query.narrow(f"{day} BETWEEN {start} AND {end}")


def row_sql(question: Question, query: RowQuery) -> RowSql:
    rule = question.rule
    query.answer_with(question.given, question.holidays)
    measured = query.condition(rule.where) if rule.where else "true"
    numerator = _addend(query, rule.numerator) if rule.numerator else Addend("true", True)
    denominator = _addend(query, rule.summed_denominator) if rule.summed_denominator else None
    is_error = _is_error(question, numerator)
    covered = _left_out(question, query, is_error)
    unlisted = tuple(sorted({field.heading for field in query.unlisted}))
    unjudged = tuple(sorted(query.unjudged))
    return RowSql(measured, numerator, denominator, is_error, covered, unlisted, unjudged)


def key_sql(query: RowQuery, node: Node) -> str:
    """Return SQL whose value is the same on rows where the expression's is."""
    if node.type == Type.NUMBER:
        number = _addend(query, node)
        return number.as_decimal(number.sql)
    return query.condition(node) if node.type == Type.CONDITION else query.scalar(node)


def _addend(query: RowQuery, node: Node) -> Addend:
    if node.type == Type.CONDITION:
        return Addend(query.condition(node), is_condition=True)
    number: Number = query.number(node)
    is_rounded = not isinstance(number.bottom, int)
    if is_rounded:
        number = sql_numbers.rounded(number, MOST_DECIMALS)
    return Addend(number.top, unit=int(number.bottom), is_rounded=is_rounded)


def _is_error(question: Question, numerator: Addend) -> str:
    if question.better == "lower":
        return numerator.sql if numerator.is_condition else f"coalesce({numerator.sql} > 0, false)"
    if question.better == "higher" and numerator.is_condition and not question.rule.grows:
        return f"(NOT {numerator.sql})"
    return "false"


def _left_out(question: Question, query: RowQuery, is_error: str) -> str | None:
    data, rule = question.data, question.rule
    exclusions = question.allows_exclusions and left_out.covered(data, question.context.key)
    if not exclusions:
        return None
    own = question.query()
    # An encounter is shown as last accepted, but an outage delays its first sending.
    usual = "c.first_received_on" if "first_received_on" in rule.rows.fields else "NULL::DATE"
    due_on = own.scalar(rule.due_on) if rule.due_on else usual
    within = within_period(question, own)
    key = "encounter" if rule.rows.is_of_claims else "submission"
    due = f"SELECT c.{key}, c.received_on, {due_on} AS due_on FROM {own.tables} WHERE {within}"
    covers = sources.covers if rule.rows.is_of_claims else sources.covers_of_files
    alias = query.join(covers(data, exclusions, due, own.values), f"{{}}.{key} = c.{key}")
    return f"if({is_error}, {alias}.as_error, {alias}.always)"
