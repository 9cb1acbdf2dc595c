"""Turn a completed review into shares, a composite and amounts."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from django.db import transaction

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.rounding import half_up
from sanctions.reconciliation.calculation import accuracy, withhold
from sanctions.reconciliation.calculation.accepted_moves import other_ends
from sanctions.reconciliation.calculation.premium import Basis, basis_of
from sanctions.reconciliation.calculation.tables import Answers, Compared
from sanctions.reconciliation.models import Outcome, Worksheet
from sanctions.reconciliation.signals import review_completed

NO_COMPOSITE = "No cost report was compared, so there is no composite."
_REVIEW = ("version", "due", "clock_stopped_on", "variances", "decisions")


@dataclass(frozen=True)
class Ratio:
    """One measure of one category as released, and as it counts after the review."""

    released: Compared
    counted: Compared
    adjusted: bool


def ratios_of(outcome: Outcome) -> dict[str, Ratio]:
    """An adjusted ratio counts only where the state accepted that variance.

    A ratio that was in range has no variance to accept, and takes the other end of accepted moves.
    """
    worksheet = outcome.worksheet
    if worksheet.table_a is None:
        return {}
    allowed, accepted = worksheet.cycle.rules.range, outcome.accepted
    answers = outcome.version.answers if outcome.version else Answers()
    after = worksheet.comparison.adjusted(answers).compared(allowed)
    rule = worksheet.cycle.rules.accuracy_penalty
    moves = (
        other_ends(answers, accepted) if rule and rule.moves_count_in_both_categories else Answers()
    )
    moved = worksheet.comparison.adjusted(moves).compared(allowed)
    ratios = {}
    for key, before in worksheet.comparison.compared(allowed).items():
        if key in accepted:
            ratios[key] = Ratio(before, after[key], True)
        elif before.in_range and _figures(moved[key]) != _figures(before):
            ratios[key] = Ratio(before, moved[key], True)
        else:
            ratios[key] = Ratio(before, before, False)
    return ratios


def _figures(compared: Compared) -> tuple[Fraction | None, Fraction | None]:
    return compared.encounter, compared.cost_report


def composite_of(outcome: Outcome) -> accuracy.Composite:
    """The exact composite, for a released worksheet of a cycle that decides accuracy."""
    cycle, ratios = outcome.worksheet.cycle, ratios_of(outcome)
    assert cycle.rules.accuracy_penalty
    categories = []
    for row in outcome.worksheet.comparison.rows:
        dollars, units = (ratios[f"{row.key}.{of}"].counted.row for of in ("dollars", "units"))
        categories.append(
            accuracy.Category(
                row.title,
                row.cost_report.dollars,
                (dollars.encounter.dollars, dollars.cost_report.dollars),
                (units.encounter.units, units.cost_report.units),
                row.encounter.dollars,
            )
        )
    with_units = cycle.rules.accuracy_penalty.counts_units(cycle.year)
    return accuracy.composite(
        cycle.rules.range, categories, with_units=with_units, rules=cycle.rules
    )


def composite_due(outcome: Outcome) -> accuracy.Composite | None:
    """The same, or what the rule gives a plan that never filed. None if it gives nothing."""
    if outcome.worksheet.table_a is not None:
        return composite_of(outcome)
    rule = outcome.worksheet.cycle.rules.accuracy_penalty
    if rule is None or rule.without_cost_report == "no_amount":
        return None
    return accuracy.without_cost_report()


def warnings_of(outcome: Outcome) -> list[str]:
    """Return what a reviewer should check about the composite before money turns on it."""
    composite = composite_due(outcome) if outcome.decides == "accuracy" else None
    return composite.warnings if composite else []


def worked_out(outcome: Outcome) -> Outcome:
    """Fill in, from the review that an unsaved outcome holds, all that follows from it."""
    worksheet = outcome.worksheet
    rules = worksheet.cycle.rules
    outcome.decides, outcome.steps = worksheet.cycle.rule.decides or "", []
    if rules.withhold:
        shares = withhold.shares(rules.withhold, outcome.performance)
        outcome.quality_share = half_up(shares.quality * 100, 2)
        outcome.timeliness_share = half_up(shares.timeliness * 100, 2)
        outcome.steps = [] if outcome.decides == "accuracy" else shares.steps
    if not outcome.decides:
        return outcome
    basis = basis_of(worksheet.plan, worksheet.cycle.year, rules, outcome.decides)
    outcome.line_of_business, outcome.premium = basis.line, basis.premium
    outcome.blocked = basis.missing
    if outcome.decides == "withhold":
        _add_withhold(outcome, basis)
    else:
        _add_accuracy(outcome, basis)
    return outcome


def _add_withhold(outcome: Outcome, basis: Basis) -> None:
    rule = outcome.worksheet.cycle.rules.withhold
    if rule and basis.premium is not None and not basis.missing:
        amounts = withhold.withhold(rule, basis.line, basis.premium, outcome.performance)
        for name in ("withheld", "quality_returned", "timeliness_returned", "returned"):
            setattr(outcome, name, getattr(amounts, name))
        outcome.steps = [basis.origin, *amounts.steps]


def _add_accuracy(outcome: Outcome, basis: Basis) -> None:
    if (composite := composite_due(outcome)) is None:
        outcome.blocked = NO_COMPOSITE
        return
    rule = outcome.worksheet.cycle.rules.accuracy_penalty
    outcome.composite = None if composite.score is None else half_up(composite.score, 2)
    outcome.steps = list(composite.steps)
    if rule and basis.premium is not None and not basis.missing:
        penalty = accuracy.penalty(rule, basis.line, basis.premium, composite.score)
        outcome.penalty = penalty.penalty
        outcome.steps += [basis.origin, *penalty.steps]


def issue(outcome: Outcome) -> Outcome:
    """Store an outcome and announce it. The caller holds the worksheet's lock."""
    worksheet = outcome.worksheet
    outcome.number = worksheet.outcomes.count() + 1
    outcome.save()
    audit.record("worksheet.outcome_issued", by=outcome.by, about=worksheet, number=outcome.number)
    url, key = outcome.get_absolute_url(), f"worksheet:{worksheet.pk}:terms"
    mail.tell(
        mail.holders(Permission.ANSWER_NOTICES, worksheet.plan),
        f"The state has issued the outcome of the {worksheet}",
        url,
    )
    cycle = worksheet.cycle
    if (
        outcome.decides
        and basis_of(worksheet.plan, cycle.year, cycle.rules, outcome.decides).missing
    ):
        title = f"Enter the contract terms that the {worksheet} needs"
        todos.assign(key, plan=worksheet.plan, to=Permission.MANAGE_STATE, title=title, url=url)
    else:
        todos.close(key)
    review_completed.send(Outcome, outcome=outcome)
    return outcome


def restated(worksheet: Worksheet, by: Membership | None) -> Outcome | None:
    """An unsaved outcome of the same review, if the premium or the line of business has changed."""
    last = worksheet.outcome
    if last is None or worksheet.status != Worksheet.Status.REVIEWED:
        return None
    again = worked_out(
        Outcome(worksheet=worksheet, by=by, **{n: getattr(last, n) for n in _REVIEW})
    )
    same = (again.premium, again.line_of_business) == (last.premium, last.line_of_business)
    return None if same else again


@transaction.atomic
def unblock_amounts(plan: Plan, **_: Any) -> None:
    """An amount that only waited for a term follows by itself. Changing one takes a reviewer."""
    waiting = Worksheet.unscoped.filter(plan=plan, outcomes__blocked__gt="").distinct()
    for worksheet in (each.locked() for each in waiting):
        if worksheet.outcome and worksheet.outcome.blocked:
            again = restated(worksheet, None)
            if again and not again.blocked:
                issue(again)
