"""The rows behind a ratio, with the columns that its rule reads."""

from collections.abc import Collection, Sequence

from measures.kinds.base import LEFT_OUT, Evidence
from measures.kinds.ratio import strata
from measures.kinds.ratio.question import Question
from measures.kinds.ratio.row_sql import Addend, key_sql, row_sql, within_period
from measures.kinds.ratio.rule import name_of
from measures.kinds.ratio.totals import PlanTotals
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.expressions.vocabulary import Type
from portal.submissions.row_sets.fields import RowField
from portal.submissions.row_sets.query import RowQuery

ERRORS_FIRST = "is_error DESC"
_MOST_FIELDS = 12
_HOLDS = {Type.NUMBER: "number", Type.DATE: "date", Type.CONDITION: "yes_no", Type.TEXT: "text"}


def of_rows(question: Question, kept: Collection[str] | None) -> list[Evidence]:
    """Return the rows measured, and any that are left out. Strata not `kept` share one."""
    rule, query = question.rule, question.query()
    sql, fields = row_sql(question, query), _shown(question)
    within = within_period(question, query)
    denominator = sql.denominator or Addend(str(not rule.grows).lower(), is_condition=True)
    once = (*rule.once_per, *rule.by) if rule.once_per else ()
    further = {name_of(each[1]) or f"shown_{n}": each for n, each in enumerate(rule.show)}
    named = {
        "stratum": _stratum(question, query, kept),
        **({"encounter": "c.encounter"} if rule.rows.is_of_claims else {}),
        **{f'"{field.name}"': query.shown(field) for field in fields},
        **{f"once_{n}": key_sql(query, node) for n, node in enumerate(once)},
        **{f'"{name}"': _value(query, node) for name, (_, node) in further.items()},
        "dated_on": query.scalar(rule.dated_by),
        "above": sql.numerator.sql,
        "below": denominator.sql,
        "is_error": sql.is_error,
        LEFT_OUT: sql.left_out or "NULL::VARCHAR",
    }
    listed = ", ".join(f"{value} AS {name}" for name, value in named.items())
    measured = f"SELECT {listed} FROM {query.tables} WHERE {within} AND {sql.measured}"

    order = "encounter" if rule.rows.is_of_claims else "submission"
    order += ", claim_line_number" if rule.rows.is_of_lines else ""
    order += ", failed_on" if rule.rows.name == "errors" else ""
    above, below = _adds(question, "above", order), _adds(question, "below", order)
    counts = above if sql.numerator.is_condition else "NULL"
    added = f"""{sql.numerator.as_decimal(above)} AS numerator,
                {denominator.as_decimal(below)} AS denominator, {counts} AS counts"""
    columns = {"control_number": "Control number"} if rule.rows.is_of_claims else {}
    columns |= {field.name: field.heading for field in fields}
    holds = {f.name: "text" if f.per_line or f.is_list else _HOLDS[f.type] for f in fields}
    columns |= {name: heading for name, (heading, _) in further.items()}
    holds |= {name: "text" if _is_many(n) else _HOLDS[n.type] for name, (_, n) in further.items()}
    holds |= {"counts": "yes_no", "numerator": "number", "denominator": "number"}
    outcome = {}
    if not sql.numerator.is_condition:
        outcome["numerator"] = "Adds to the numerator"
    elif rule.numerator or rule.once_per:
        outcome["counts"] = "Counts"
    if sql.denominator:
        outcome["denominator"] = "Adds to the denominator"

    def evidence(key: str, title: str, select: str, which: str, more: dict[str, str]) -> Evidence:
        rows = (
            f"SELECT * EXCLUDE (above, below), {select} FROM ({measured}) WHERE {LEFT_OUT} {which}"
        )
        shown = columns | more
        types = {name: holds.get(name, "text") for name in shown}
        return Evidence(
            key,
            title,
            rows,
            shown,
            f"{ERRORS_FIRST}, {order}",
            query.values,
            "is_error",
            holds=types,
            basis=question.basis,
            since=question.since,
            received_in=question.received_in,
        )

    key, title = rule.rows.name, rule.rows.plural.capitalize()
    found = [evidence(key, title, added, "IS NULL", outcome)]
    if sql.left_out:
        nothing, why = "0 AS numerator, 0 AS denominator", {LEFT_OUT: "Left out under"}
        found.append(evidence(f"left-out-{key}", f"{title} left out", nothing, "IS NOT NULL", why))
    return found


def of_member_months(totals: PlanTotals, keys: Sequence[str]) -> Evidence:
    """Strata that do not split the members each have all of their group's months."""
    months, values = totals.months_query()
    query = f"""
        SELECT stratum, member_id, day AS month, 0 AS numerator, 1 AS denominator
        FROM ({months}) JOIN (SELECT unnest($strata::VARCHAR[]) AS stratum,
                                     unnest($groups::VARCHAR[]) AS own_group)
          ON own_group = member_group OR stratum IN ('', '{strata.OTHERS}')"""
    return Evidence(
        "member-months",
        "Member months",
        query,
        {"member_id": "Member", "month": "Month"},
        "month, member_id",
        values | {"strata": list(keys), "groups": [totals.group_of(key) for key in keys]},
        holds={"member_id": "text", "month": "date"},
        basis="no_claims",
    )


def _shown(question: Question) -> list[RowField]:
    rows = question.rule.rows
    # A rule that says what to show has no use for every field that it reads.
    read = question.rule.fields if not question.rule.show else []
    names = dict.fromkeys([*rows.shown, *(field.name for field in read)])
    return [rows.fields[name] for name in names if name != "encounter_number"][:_MOST_FIELDS]


def _is_many(node: Node) -> bool:
    return isinstance(node.field, RowField) and (node.field.per_line or node.field.is_list)


def _value(query: RowQuery, node: Node) -> str:
    if name_of(node) == "failed_edit":
        return "replace(array_to_string(c.failed_edits, ', '), '_', ' ')"
    return query.shown(node.field) if isinstance(node.field, RowField) else key_sql(query, node)


def _stratum(question: Question, query: RowQuery, kept: Collection[str] | None) -> str:
    by = question.rule.by
    parts = (strata.part_sql(key_sql(query, node), node, len(by)) for node in by)
    key = f" || '{strata.SEPARATOR}' || ".join(parts) or "''"
    if kept is None:
        return key
    listed = query.generator.parameter(list(kept), "VARCHAR[]")
    return f"if(list_contains({listed}, {key}), {key}, '{strata.OTHERS}')"


def _adds(question: Question, column: str, order: str) -> str:
    """Of rows that count once, only the first with the largest value adds anything."""
    rule = question.rule
    if not rule.once_per:
        return column
    group = ", ".join(f"once_{n}" for n in range(len(rule.once_per) + len(rule.by)))
    place = f"row_number() OVER (PARTITION BY {group} ORDER BY {column} DESC NULLS LAST, {order})"
    return f"if({place} = 1, {column}, false)"
