"""A ratio's results for one plan and period, from its sums."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from measures.kinds.base import LEFT_OUT, WHOLE, Counts
from measures.kinds.ratio import strata
from measures.kinds.ratio.names import MEMBERS
from measures.kinds.ratio.question import Question
from measures.kinds.ratio.row_sql import MOST_DECIMALS, RowSql
from measures.kinds.ratio.scan import OVERFLOWS, TOO_LARGE, Scanned, Totals
from measures.kinds.ratio.totals import PlanTotals
from portal.reference_data.terms import Blocked
from portal.rounding import half_up
from portal.rulebooks.expressions.describe import in_words, value_in_words
from portal.rulebooks.expressions.tree import ExpressionError

# A result's counts are stored in 64 bits, its rate in 40 characters, and its fraction in 200.
_LARGEST, _LONGEST_FRACTION = 10**18, 200


@dataclass(frozen=True)
class Terms:
    """How a ratio's two sides become its rate."""

    scale: int
    min_denominator: Decimal | None
    # What the denominator counts, in the plural.
    noun: str


@dataclass
class Results:
    question: Question
    plan_totals: PlanTotals
    counts: dict[str, Counts] = field(default_factory=dict)
    # By stratum. It is empty if the rows could not be summed.
    totals: dict[str, Totals] = field(default_factory=dict)


def results_of(
    question: Question, scanned: Scanned | Blocked, known: Sequence[str], terms: Terms
) -> Results:
    results = Results(question, PlanTotals(question))
    try:
        if isinstance(scanned, Blocked):
            raise scanned
        results.totals = _by_stratum(scanned, known, results.plan_totals)
        notes = _notes(question, scanned.sql, strata.OTHERS in results.totals)
        for stratum, totals in results.totals.items():
            counts = results.counts[stratum] = _counts(results, stratum, scanned.sql, terms)
            counts.note = notes
            if totals.left_out:
                counts.extra[LEFT_OUT] = totals.left_out
    except (Blocked, ExpressionError, *OVERFLOWS) as error:
        reason = TOO_LARGE if isinstance(error, OVERFLOWS) else str(error)
        results.totals = {}
        results.counts = {key: _blocked(results, key, reason) for key in known or [WHOLE]}
    return results


def _by_stratum(scanned: Scanned, known: Sequence[str], plan: PlanTotals) -> dict[str, Totals]:
    rows = dict.fromkeys(plan.own_strata, 0) | {k: t.rows for k, t in scanned.by_stratum.items()}
    found = {key: Totals() for key in strata.kept(known, rows) or [WHOLE]}
    for key, totals in scanned.by_stratum.items():
        found.setdefault(key if key in found else strata.OTHERS, Totals()).add(totals)
    return found


def _counts(results: Results, stratum: str, sql: RowSql, terms: Terms) -> Counts:
    rule, totals = results.question.rule, results.totals[stratum]
    numerator = sql.numerator.exactly(totals.numerator)
    denominator = sql.denominator.exactly(totals.denominator) if sql.denominator else None
    sums = {"rows": Fraction(totals.rows), "numerator": numerator, "denominator": denominator}
    try:
        if rule.total_numerator:
            total = results.plan_totals.evaluate(rule.total_numerator, stratum, sums)
            numerator = sums["numerator"] = (
                total if isinstance(total, Fraction) else Fraction(bool(total))
            )
        if rule.denominator:
            value = results.plan_totals.evaluate(rule.denominator, stratum, sums)
            if not isinstance(value, Fraction):
                raise Blocked(f"The denominator, {in_words(rule.denominator)}, has no value.")
            denominator = sums["denominator"] = value
        counts = rate_of(numerator, denominator, terms)
        applies = rule.applies_when and results.plan_totals.evaluate(
            rule.applies_when, stratum, sums
        )
    except Blocked as blocked:
        return _blocked(results, stratum, str(blocked))
    return _not_applying(results, counts) if rule.applies_when and not applies else counts


def rate_of(numerator: Fraction, denominator: Fraction | None, terms: Terms) -> Counts:
    """Return the counts of two exact sides. With no denominator, the result is the numerator."""
    counts = Counts(int(half_up(numerator)), None, numerator)
    if numerator.denominator != 1:
        counts.extra["exact_numerator"] = str(numerator)
    if denominator is not None:
        counts.denominator = int(half_up(denominator))
        counts.value = numerator * terms.scale / denominator if denominator > 0 else None
        if denominator.denominator != 1:
            # A stored denominator of 0 means that there was nothing to measure.
            counts.denominator = counts.denominator or 1
            counts.extra["exact_denominator"] = str(denominator)
        least = terms.min_denominator
        if denominator <= 0:
            none = f"There are no {terms.noun} in this period."
            counts.reason = "The denominator is below zero." if denominator else none
        elif least and denominator < least:
            counts.reason = (
                f"The denominator, {value_in_words(denominator)}, is below the {least:,f} that "
                "this measure needs."
            )
    sizes = (abs(Fraction(each or 0)) for each in (numerator, denominator, counts.value))
    if max(sizes) >= _LARGEST or len(str(counts.value)) > _LONGEST_FRACTION:
        raise Blocked(TOO_LARGE)
    return counts


def _not_applying(results: Results, counts: Counts) -> Counts:
    condition = results.question.rule.applies_when
    assert condition
    counts.reason = f"This measure applies only when {in_words(condition)}."
    counts.extra["applies"] = False
    return counts


def _blocked(results: Results, stratum: str, reason: str) -> Counts:
    """A plan that is not held to the measure need not have its terms and figures."""
    condition = results.question.rule.applies_when
    unknown = dict.fromkeys(("rows", "numerator", "denominator"))
    try:
        if (
            condition
            and not condition.field_names & unknown.keys()
            and not results.plan_totals.evaluate(condition, stratum, unknown)
        ):
            return _not_applying(results, Counts(None, None))
    except (Blocked, ExpressionError, *OVERFLOWS):
        pass  # then it is not known whether the measure applies, and the result is blocked
    return Counts(None, None, reason=reason, extra={"blocked": True})


def _notes_on_providers(question: Question) -> list[str]:
    (found,) = question.data.rows(
        """SELECT count(*) AS listed, count(*) FILTER (NOT is_dated) AS undated
           FROM (SELECT count(coalesce(enrollment_start_date, enrollment_end_date)) > 0 AS is_dated
                 FROM providers GROUP BY coalesce(npi, medicaid_id))"""
    )
    if not found["listed"]:
        return ["The state has loaded no provider file, so no provider's enrollment is known."]
    if not found["undated"]:
        return []
    return [
        f"The state's provider file has no enrollment dates for {found['undated']:,} of its "
        f"{found['listed']:,} providers, so those count as enrolled on every date."
    ]


def _notes(question: Question, sql: RowSql, has_others: bool) -> str:
    rule, notes = question.rule, []
    if sql.unlisted:
        notes.append(
            f"The state has loaded no code list for these fields, so every code that is given "
            f"counts as valid: {', '.join(sql.unlisted)}."
        )
    if rule.names("provider_enrolled"):
        notes += _notes_on_providers(question)
    if sql.unjudged:
        notes.append(
            "A code that the state's lists cannot judge counts as valid: "
            f"{', '.join(sql.unjudged)}."
        )
    if any(side and side.is_rounded for side in (sql.numerator, sql.denominator)):
        notes.append(f"Each row's quotient is rounded to {MOST_DECIMALS} decimals before the sum.")
    if has_others:
        notes.append(
            f'Beyond {strata.MOST} strata, those with the fewest rows are in "All others".'
        )
    split = {name for node in rule.members_by if node for name in node.field_names}
    narrowed = (rule.where.field_names if rule.where else set()) & MEMBERS.fields.keys() - split
    if narrowed and rule.names("member_months") and not rule.members_where:
        notes.append("Only some members' rows are measured, but the member months are everyone's.")
    return " ".join(notes)
