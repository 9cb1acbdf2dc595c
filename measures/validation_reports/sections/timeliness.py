"""The shares of submissions and resubmissions on time: CMS's certification outcomes EPS1 and EPS2."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import get_args

from django.db.models import Sum

from measures.engine import claims
from measures.engine.inputs import sql
from measures.kinds.ratio import sources
from measures.kinds.ratio.facts import Facts, deletions_asked_for
from measures.models import Result
from measures.validation_reports.content import Section, count, percent, share, text
from measures.validation_reports.sections.context import SQL, PlanReview
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks.deadlines import time_to_correct
from portal.rulebooks.models import HolidayEdit
from portal.rulebooks.schema import Cited, ClaimType, Rulebook
from portal.submissions.adjudication import edits
from portal.submissions.store import CLAIMS_PER_SUBMISSION
from portal.warehouse import Row

ALL, NO_STANDARD = "all", "No standard"
_TYPES = {name: name.capitalize() for name in get_args(ClaimType)} | {ALL: "All types"}
_STARTS = {
    "service": ("c.last_served", "the last date of service"),
    "paid_month": (
        "last_day(c.first_paid)",
        "the end of the month in which the plan paid the claim",
    ),
}
_SUBMISSIONS = (
    text("plan", "Plan"),
    text("claim_type", "Claim type"),
    count("submitted", "Submitted"),
    count("on_time", "On time"),
    count("late", "Late"),
    count("not_judged", "Cannot be judged"),
    percent("on_time_share", "Share on time", "n/a"),
)
_RESUBMISSIONS = (
    *_SUBMISSIONS[:2],
    count("errors", "To be corrected"),
    count("on_time", "Corrected on time"),
    count("late", "Late or overdue"),
    count("not_due", "Not yet due"),
    count("no_deadline", "No deadline"),
    percent("on_time_share", "Share on time", "n/a"),
    count("corrected", "Corrected so far"),
    count("median_days", "Median days to correct"),
)


@dataclass(frozen=True)
class Timeliness:
    plan: Plan
    period: Period
    # By claim type, and for `ALL`.
    submissions: dict[str, Row]
    resubmissions: dict[str, Row]
    # The scheduled files that came in time and those that fell due, if the rulebook has a schedule.
    scheduled: tuple[int, int] | None


def late_rule(rules: Rulebook) -> Cited | None:
    """A rulebook that does not name the edit has only Planwatch's default, which is no standard."""
    rule = rules.edits.get("late")
    return rule if rule and rule.severity != "off" else None


def measure(review: PlanReview) -> Timeliness:
    data, plan = review.data, review.plan
    query = sql(SQL / "submissions.sql", sendings=claims.sendings(data), is_late=_is_late(review))
    submissions = data.rows(query, per_file=CLAIMS_PER_SUBMISSION, **review.days)
    facts = Facts(
        deleted=deletions_asked_for(plan, review.today),
        holiday_edits=dict(
            HolidayEdit.unscoped.filter(state=plan.state).values_list("day", "day_off")
        ),
    )
    query = sql(SQL / "resubmissions.sql", errors=sources.table_of(data, "errors", facts))
    by_type = (
        {row["type"]: row for row in rows}
        for rows in (submissions, data.rows(query, **review.days))
    )
    return Timeliness(plan, review.period, next(by_type), next(by_type), _scheduled(review))


def _is_late(review: PlanReview) -> str:
    """Return SQL over the claim `c`. It is NULL where the claim lacks the date that decides."""
    if late_rule(review.rules) is None:
        return "NULL::BOOLEAN"
    if "late" in edits.own_conditions(review.rules):
        return sources.failed(review.data, "late")
    late = edits.parameters_of("late", review.rules)
    return f"c.received_on - {_STARTS[late.after][0]} > {late.days:d}"


def _scheduled(review: PlanReview) -> tuple[int, int] | None:
    keys = [key for key, each in review.rules.measures.items() if each.kind == "due_files"]
    if not keys:
        return None
    results = Result.unscoped.filter(
        Result.CURRENT, run__scorecard__plan=review.plan, measure__in=keys
    )
    sums = results.values("period").annotate(
        met=Sum("numerator", default=0), due=Sum("denominator", default=0)
    )
    within = [row for row in sums.order_by() if review.period.holds(Period.parse(row["period"]))]
    return sum(row["met"] for row in within), sum(row["due"] for row in within)


def _cited(rule: Cited) -> str:
    return f"({rule.source})" if rule.source else "(an assumption; the contract sets no time)"


def standard_for_submissions(rules: Rulebook) -> str:
    if (rule := late_rule(rules)) is None:
        return "The rulebook sets no time within which an encounter must be sent."
    if own := edits.own_conditions(rules).get("late"):
        return f"An encounter is late when this is true of it: {own.fails_when} {_cited(rule)}."
    late = edits.parameters_of("late", rules)
    return f"An encounter is due within {late.days} days after {_STARTS[late.after][1]} {_cited(rule)}."


def standard_for_resubmissions(rules: Rulebook) -> str:
    said = []
    if rules.intake.failure == "pended" or rules.intake.correction_orders:
        pend = rules.deadlines["correct_pend"]
        said.append(f"A pend or an ordered correction is due within {pend} {_cited(pend)}.")
    if rejection := time_to_correct(rules, rejected=True):
        return " ".join([*said, f"A rejection is due within {rejection} {_cited(rejection)}."])
    return " ".join(
        [*said, "The rulebook sets no time within which a rejection must be corrected."]
    )


def on_time_share(row: Row) -> object:
    return share(row["on_time"], row["on_time"] + row["late"])


def _rows(measured: Sequence[Timeliness], part: str) -> Iterator[tuple[str, str, Row]]:
    total: Counter[str] = Counter()
    for each in measured:
        by_type = getattr(each, part)
        yield from (
            (each.plan.name, name, by_type[k]) for k, name in _TYPES.items() if k in by_type
        )
        total.update(
            {key: n for key, n in by_type[ALL].items() if key not in ("type", "median_days")}
        )
    if len(measured) > 1:
        yield "All plans", _TYPES[ALL], {**total, "median_days": None}


def sections(measured: Sequence[Timeliness], rules: Rulebook) -> list[Section]:
    submissions = (
        [
            plan,
            name,
            row["submitted"],
            row["on_time"],
            row["late"],
            row["not_judged"],
            on_time_share(row),
        ]
        for plan, name, row in _rows(measured, "submissions")
    )
    counts = ("errors", "on_time", "late", "not_due", "no_deadline")
    resubmissions = (
        [
            plan,
            name,
            *(row[key] for key in counts),
            on_time_share(row),
            row["corrected"],
            row["median_days"],
        ]
        for plan, name, row in _rows(measured, "resubmissions")
    )
    first = (
        "Each encounter that was first received in the period is counted once, whatever its "
        "outcome. One that lacks the date that decides cannot be judged, and is outside the share. "
        "Outages and exceptions are not taken out, so the scorecard's figure can differ."
    )
    second = (
        "Each pend, rejection or ordered correction that arose in the period is counted once. It is "
        "corrected when a correction is accepted, or the state agrees to delete it. Duplicates need "
        "no correction. The share is of those that were corrected or fell due."
    )
    return [
        Section.of(
            "eps1", "Submissions on time (EPS1)", [standard_for_submissions(rules), first],
            _SUBMISSIONS, submissions, "The state has no plans.",
        ),
        Section.of(
            "eps2", "Resubmissions on time (EPS2)", [standard_for_resubmissions(rules), second],
            _RESUBMISSIONS, resubmissions, "The state has no plans.",
        ),
    ]  # fmt: skip


def sections_of_one(review: PlanReview) -> list[Section]:
    """Return the same for a validation report, whose heading already names the plan."""
    measured = measure(review)
    sent, errors = measured.submissions[ALL], measured.resubmissions[ALL]
    if sent["late"]:
        review.findings.append(
            f"{sent['late']:,} of {sent['submitted']:,} encounters were sent late."
        )
    if errors["late"]:
        review.findings.append(
            f"{errors['late']:,} of {errors['errors']:,} errors were not corrected in time."
        )
    if sent["not_judged"]:
        review.unknowns.append(
            f"Whether {sent['not_judged']:,} of {sent['submitted']:,} encounters were sent on time is "
            "not known, because there is no standard, or the starting date is missing."
        )
    found = sections([measured], review.rules)
    for section in found:
        del section.columns[0]
    return found
