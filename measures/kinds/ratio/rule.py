"""The keys of a ratio, and the checked expressions that they hold."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator
from pydantic import Field as Key

from measures.kinds.ratio.names import MEMBERS, OF_THE_PLAN, SIDES, TOTALS
from portal.rulebooks.expressions.parsing import parse
from portal.rulebooks.expressions.tree import ExpressionError, Node
from portal.rulebooks.expressions.vocabulary import Field, Scope, Type
from portal.rulebooks.schema import Part, Rulebook
from portal.submissions.adjudication.edits import EDITS
from portal.submissions.row_sets.catalog import MEASURE_FUNCTIONS, ROW_SETS, RowSet, check_codes
from portal.submissions.row_sets.fields import RowField
from portal.submissions.row_sets.query import check_sql

_FIGURES = ("term", "reported")
_OF_A_CLAIM = ("is_service", "count_lines", "member_enrolled")
_ANY = (Type.TEXT, Type.CONDITION, Type.NUMBER, Type.DATE)


def _as_text(value: Any) -> Any:
    """YAML reads `4`, `true` and `2024-01-01` as values of their own types."""
    return str(value).lower() if isinstance(value, int | float | Decimal) else value


def _as_list(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value


Expression = Annotated[str, BeforeValidator(_as_text)]
Expressions = Annotated[tuple[str, ...], BeforeValidator(_as_list)]


class RatioKeys(Part):
    rows: Literal["claims", "claim_lines", "encounters", "lines", "errors", "files"]
    dated_by: Expression | None = None
    where: Expression | None = None
    numerator: Expression | None = None
    denominator: Expression = "rows"
    once_per: Annotated[Expressions, Key(max_length=10)] = ()
    by: Annotated[Expressions, Key(max_length=3)] = ()
    scale: Annotated[int, Key(ge=1, le=10**9)] = 100
    min_denominator: Annotated[Decimal, Key(ge=0)] | None = None
    applies_when: Expression | None = None
    # The members who make up `member_months` and `members`.
    members_where: Expression | None = None
    # Which rows count against the plan. Without it, the standard's bounds say.
    better: Literal["higher", "lower"] | None = None
    # The day on which a row falls due. An outage on that day excuses the row, if it is an error.
    due_on: Expression | None = None
    # What the numerator and the denominator count, in the plural.
    unit: Annotated[str, Key(max_length=80)] = ""
    denominator_unit: Annotated[str, Key(max_length=80)] = ""
    # Further columns of the drill-down: each one's heading and expression.
    show: Annotated[dict[Annotated[str, Key(max_length=60)], Expression], Key(max_length=6)] = {}
    # Whether outages and approved exceptions leave rows out.
    excusable: bool = True
    # The result is then its change, in percent, from the mean of this many periods before.
    change_from_mean_of: Annotated[int, Key(ge=2, le=24)] | None = None


@dataclass(frozen=True)
class Rule:
    rows: RowSet
    dated_by: Node
    where: Node | None
    numerator: Node | None
    # At most one of these two: a total for the stratum, or what each row adds. Neither is a count.
    denominator: Node | None
    summed_denominator: Node | None
    once_per: tuple[Node, ...]
    by: tuple[Node, ...]
    # For each of `by`, the same over members, if it is about the member alone.
    members_by: tuple[Node | None, ...]
    members_where: Node | None
    applies_when: Node | None
    due_on: Node | None
    show: tuple[tuple[str, Node], ...]
    # In place of `numerator`: one that is worked out from the stratum's totals, not from each row.
    total_numerator: Node | None = None

    @property
    def over_rows(self) -> list[Node]:
        given = (self.dated_by, self.where, self.numerator, self.summed_denominator, self.due_on)
        return [*filter(None, given), *self.by, *self.once_per]

    @property
    def trees(self) -> list[Node]:
        others = (self.total_numerator, self.denominator, self.members_where, self.applies_when)
        return [*self.over_rows, *filter(None, others), *(tree for _, tree in self.show)]

    @property
    def fields(self) -> list[RowField]:
        """Return the fields of the rows that it reads, in the order in which it names them."""
        found = (node.field for tree in self.over_rows for node in tree.walk())
        return list({each.name: each for each in found if isinstance(each, RowField)}.values())

    def names(self, *names: str) -> bool:
        """Return whether it names any of these fields or functions."""
        nodes = (node for tree in self.trees for node in tree.walk())
        return any((node.field.name if node.field else node.op) in names for node in nodes)

    def given_to(self, function: str) -> list[str]:
        return sorted({name for tree in self.trees for name in tree.names_given_to(function)})

    def is_over(self, total: str) -> bool:
        """Return whether the denominator is that one of `names.TOTALS`, and nothing more."""
        return name_of(self.denominator) == total

    @property
    def is_count(self) -> bool:
        return not (self.denominator or self.summed_denominator)

    @property
    def counts_rows(self) -> bool:
        return self.numerator is None or self.numerator.type == Type.CONDITION

    @property
    def grows(self) -> bool:
        """Whether more rows can only add to the numerator, and leave the denominator as it is."""
        by_rows = self.denominator and "rows" in self.denominator.field_names
        return not (by_rows or self.summed_denominator)


def name_of(node: Node | None) -> str:
    """Return the name of the field that the expression is, or nothing if it is more than that."""
    return node.field.name if node and node.field else ""


def rule_of(keys: RatioKeys) -> Rule:
    """Return the rule of keys that a rulebook's check has passed."""
    return _known_rule(keys.model_dump_json(include=set(RatioKeys.model_fields)))


@lru_cache(maxsize=4096)
def _known_rule(keys: str) -> Rule:
    return read(RatioKeys.model_validate_json(keys), None)


def scope_of(rows: RowSet, rules: Rulebook | None) -> Scope:
    """Return what `where`, `numerator`, `dated_by`, `by` and `once_per` may name."""
    functions = (*_FIGURES, *MEASURE_FUNCTIONS) if rows.is_of_claims else _FIGURES
    edits = [*EDITS, *rules.edits] if rules else None
    return rows.scope(rules, functions=functions, constants=OF_THE_PLAN, edits=edits)


def read(keys: RatioKeys, rules: Rulebook | None) -> Rule:
    """Parse the keys. With `rules`, also check all that they name. An error names its key."""
    rows = ROW_SETS[keys.rows]
    scope, members = scope_of(rows, rules), scope_of(MEMBERS, rules)

    def tree(key: str, text: str, *wanted: Type, within: Scope = scope) -> Node:
        with _under(key):
            parsed = parse(text, within, *wanted)
            if rules and within is scope:
                check_codes(parsed, rules)
                check_sql(parsed, rows, rules)
        return parsed

    def optional(key: str, *wanted: Type, within: Scope = scope) -> Node | None:
        text = getattr(keys, key)
        return None if text is None else tree(key, text, *wanted, within=within)

    either, sides = replace(scope, fields={**scope.fields, **TOTALS}), (Type.CONDITION, Type.NUMBER)
    above = optional("numerator", *sides, within=either)
    is_of_totals = bool(above and above.field_names & TOTALS.keys())
    denominator = summed = None
    if keys.denominator.strip().lower() != "none":
        parsed = tree("denominator", keys.denominator, Type.NUMBER, Type.CONDITION, within=either)
        if _reads_a_row(parsed):
            summed = tree("denominator", keys.denominator, Type.NUMBER, Type.CONDITION)
        else:
            denominator = tree("denominator", keys.denominator, Type.NUMBER, within=_of_totals({}))
    by = tuple(_nameable(tree("by", text, *_ANY)) for text in keys.by)
    return Rule(
        rows=rows,
        dated_by=tree("dated_by", keys.dated_by or rows.dated_by, Type.DATE),
        where=optional("where", Type.CONDITION),
        numerator=None if is_of_totals else optional("numerator", *sides),
        total_numerator=(
            optional("numerator", *sides, within=_of_totals({})) if is_of_totals else None
        ),
        denominator=denominator,
        summed_denominator=summed,
        once_per=tuple(tree("once_per", text, *_ANY) for text in keys.once_per),
        by=by,
        members_by=tuple(_over_members(text, members) for text in keys.by),
        members_where=optional("members_where", Type.CONDITION, within=members),
        applies_when=optional("applies_when", Type.CONDITION, within=_of_totals(SIDES)),
        due_on=optional("due_on", Type.DATE),
        show=tuple((heading, tree("show", text, *_ANY)) for heading, text in keys.show.items()),
    )


def _of_totals(further: Mapping[str, Field]) -> Scope:
    return Scope({**OF_THE_PLAN, **TOTALS, **further}, (*_FIGURES, "business_days_between"))


def _reads_a_row(tree: Node) -> bool:
    return any(
        isinstance(node.field, RowField) or node.op in (*MEASURE_FUNCTIONS, *_OF_A_CLAIM)
        for node in tree.walk()
    )


def _over_members(text: str, members: Scope) -> Node | None:
    try:
        return parse(text, members)
    except ExpressionError:
        return None


def _nameable(tree: Node) -> Node:
    """A stratum's name goes into notices, e-mail and publications, so it may point to no one."""
    if tree.type != Type.CONDITION:
        if isinstance(tree.field, RowField) and tree.field.identifies:
            raise ValueError(f"by: {tree.field.name} points to one person, so it cannot be used")
        for argument in tree.args:
            _nameable(argument)
    return tree


@contextmanager
def _under(key: str) -> Iterator[None]:
    try:
        yield
    except ExpressionError as error:
        raise ValueError(f"{key}: {error}") from error
