"""Keep a plan's money in step with its results: estimates, adjustments and refunds."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q

from measures.filings.reported_values import figure_and_count
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.reference_data.models import ReportedFigure
from portal.rulebooks.models import RulebookVersion, read_once, rules_of
from sanctions.ledger import booking
from sanctions.ledger.actions import assessing
from sanctions.ledger.evaluation import evaluate, late_items
from sanctions.ledger.evaluation.evaluate import Evaluation
from sanctions.ledger.evaluation.facts import PlanFacts
from sanctions.ledger.evaluation.records import Records
from sanctions.ledger.models import Entry, Estimate, Sanction
from sanctions.ledger.rules import money_rules
from sanctions.ledger.rules.formula import Formula
from sanctions.ledger.rules.terms import CAPITATION, PREMIUM
from sanctions.ledger.rules.worksheets import FromWorksheet
from sanctions.reconciliation.models import Outcome, Worksheet

Status = Sanction.Status


def refresh(plan_id: int) -> None:
    plan = Plan.unscoped.select_related("state").get(pk=plan_id)
    records = Records(plan)
    sanctions = Sanction.unscoped.filter(plan=plan).order_by("pk")
    for sanction in sanctions.filter(entries__kind=Entry.Kind.REINVESTMENT).distinct():
        _correct_reinvestment(sanction)
    # All of a waived withhold goes back to the plan, so the sum withheld still matters.
    waived_withhold = Q(status=Status.WAIVED, nature=Sanction.Nature.WITHHOLD)
    live = Q(status__in=Sanction.IN_FORCE) | Q(pending__isnull=False) | waived_withhold
    for sanction in sanctions.filter(live).exclude(rule=""):
        _review(sanction, records)
    with read_once():
        version = RulebookVersion.in_force(plan.state)
        evaluations = list(_evaluations(records, version))
    _store(evaluations, records, version)


@transaction.atomic
def _correct_reinvestment(sanction: Sanction) -> None:
    """Earlier releases left reinvested money in the balance as cash that was due to the plan."""
    sanction = sanction.locked()
    if booking.reinvestment_change(sanction):
        title = "Reinvested money taken out of the amount due to the plan"
        event = booking.record(sanction, "reinvestment_corrected", title, by=None)
        booking.book_reinvestment_change(event)
        booking.save(sanction)


def _evaluations(records: Records, version: RulebookVersion) -> Iterator[Evaluation]:
    years = Worksheet.unscoped.filter(plan=records.plan).values_list("cycle__year", flat=True)
    measured = [*records.runs, *(Period(date(year, 1, 1), "year") for year in years)]
    taken = _taken(records.plan)
    for key, rule in money_rules(version.rules).items():
        cadence = rule.cadence(version.rules)
        spans = [card for card in measured if card.cadence == "quarter" or cadence == "year"]
        if isinstance(rule, Formula) and not rule.measure_keys:
            spans += _spans_with_inputs(records, rule)
        starts = version.rules.calendar.year_starts
        periods = {
            part
            for span in spans
            for part in span.held(cadence, starts) or [span.holder(cadence, starts)]
            if part.is_one(cadence, starts)
        }
        for period in sorted(periods):
            if (key, str(period)) not in taken and evaluate.concerns(records, rule, period):
                found = evaluate.apply_rule(records, version.rules, key, period)
                if not found.idle and (found.runs or not rule.measure_keys):
                    yield found


def _spans_with_inputs(records: Records, rule: Formula) -> list[Period]:
    """Return the periods in which a formula with no measures has something to work on."""
    needed = rule.terms_needed(rules_of(records.plan.state))
    needed += [CAPITATION] if PREMIUM in needed else []
    terms = {name for term in needed for name in (term.name, *term.spellings)}
    figures = ReportedFigure.unscoped.filter(
        plan=records.plan,
        measure__in=[figure_and_count(name)[0] for name in rule.named_in("reported")],
    )
    written = {each.period for each in records.entered if each.name in terms}
    spans = [Period.parse(each) for each in {*written, *figures.values_list("period", flat=True)}]
    if rule.counts_days_late and (since := late_items.first_deadline(records.plan)):
        # The quarter before can hold the week that has that day.
        quarter = Period.containing(since, "quarter").shifted(-1)
        while quarter.start <= records.as_of:
            spans.append(quarter)
            quarter = quarter.shifted(1)
    return spans


def _taken(plan: Plan) -> set[tuple[str, str]]:
    free = Q(status__in=(Status.DECLINED, Status.REVERSED), pending=None)
    sanctions = Sanction.unscoped.filter(plan=plan).exclude(free)
    return set(sanctions.values_list("rule", "period"))


@transaction.atomic
def _store(evaluations: list[Evaluation], records: Records, version: RulebookVersion) -> None:
    plan = records.plan.locked()
    taken, kept = _taken(plan), []
    for found in (r for r in evaluations if (r.key, str(r.period)) not in taken):
        calculation = found.calculation
        declined = _was_declined(plan, found)
        fields = {
            "title": found.rule.title,
            "rulebook": version,
            "as_of": records.as_of,
            "stored": calculation.model_dump(mode="json"),
            "amount": None if found.blocked else calculation.amount,
            "blocked": found.blocked,
            "running": found.running,
            "obstacle": found.obstacle,
            "worksheet_id": found.worksheet_id,
            "barred": found.barred,
            "ready": not (found.obstacle or declined),
            "notable": bool(
                found.blocked
                or calculation.imposes_something
                or calculation.remedies
                or calculation.warnings
            ),
        }
        identity: dict[str, Any] = {"plan": plan, "rule": found.key, "period": str(found.period)}
        kept.append(Estimate.unscoped.update_or_create(**identity, defaults=fields)[0].pk)
    Estimate.unscoped.filter(plan=plan).exclude(pk__in=kept).delete()


def _was_declined(plan: Plan, found: Evaluation) -> bool:
    """A reviewer may still propose it again, but it is not pressed on them."""
    if found.obstacle:
        return False
    sanction = Sanction.unscoped.filter(plan=plan, rule=found.key, period=str(found.period)).first()
    if sanction is None:
        return False
    undone = sanction.assessment if sanction.status == Status.REVERSED else None
    reversed_as_it_is = undone is not None and undone.calculation.same_outcome(found.calculation)
    return reversed_as_it_is or _declined_as_it_is(sanction, found)


def _declined_as_it_is(sanction: Sanction, found: Evaluation) -> bool:
    last = sanction.assessments.latest("pk")
    return last.declined and last.calculation.same_outcome(found.calculation)


def _review(sanction: Sanction, records: Records) -> None:
    now = evaluate.again(records, sanction)
    complied, warnings = _complied_in(sanction, records)
    with transaction.atomic():
        seen, sanction = sanction, sanction.locked()
        if any(
            getattr(seen, f) != getattr(sanction, f) for f in ("status", "pending", "assessment")
        ):
            booking.refresh_later(sanction.plan_id)
            return
        if (sanction.complied_in, sanction.compliance_warnings) != (complied, warnings):
            sanction.complied_in, sanction.compliance_warnings = complied, warnings
            booking.save(sanction)
        _follow(sanction, now)


def _follow(sanction: Sanction, now: Evaluation) -> None:
    in_force = None if sanction.is_not_imposed else sanction.assessment
    pending = sanction.pending
    unusable = (now.blocked or now.unfinished) if in_force else now.obstacle
    if pending and (unusable or not now.calculation.same_outcome(pending.calculation)):
        why = unusable or "The rule now produces a different amount."
        assessing.withdraw_offer(sanction, "Proposal lapsed", by=None, reason=why)
    elif pending and pending.calculation.warnings != now.calculation.warnings:
        pending.stored["warnings"] = now.calculation.warnings
        pending.save(update_fields=["stored"])
    if not in_force or unusable or sanction.pending or _declined_as_it_is(sanction, now):
        return
    changed = not now.calculation.same_outcome(in_force.calculation)
    if sanction.status == Status.WAIVED:
        changed = now.calculation.totals["withhold"] != in_force.calculation.totals["withhold"]
    if changed:
        by, reason = _cause(sanction, now)
        assessing.offer(sanction, now.calculation, by=by, reason=reason)
    elif sanction.amount != booking.amount_due(sanction, now.calculation):
        reason = "A reduction that the state granted was lost in an earlier adjustment."
        assessing.offer(sanction, now.calculation, by=None, reason=reason)


def _cause(sanction: Sanction, now: Evaluation) -> tuple[Membership | None, str]:
    """Whoever restated the results counts as the proposer, so someone else must approve."""
    assert sanction.assessment
    since = sanction.assessment.at
    for run in now.runs:
        if run.restatement_reason and run.finalized_at and run.finalized_at > since:
            return run.finalized_by, f"The results were restated. {run.restatement_reason}"
    for run in now.other_runs:
        if run.restatement_reason and run.finalized_at and run.finalized_at > since:
            return run.finalized_by, "Another plan's results were restated."
    if isinstance(now.rule, Formula):
        return None, "A figure that the formula uses has changed."
    if isinstance(now.rule, FromWorksheet):
        outcomes = Outcome.unscoped.filter(
            worksheet__plan=sanction.plan, worksheet__cycle__year=sanction.span.start.year
        )
        if outcome := outcomes.filter(at__gt=since).last():
            return outcome.by, "The worksheet has a new outcome."
    return None, "A contract term or an earlier sanction has changed."


def _complied_in(sanction: Sanction, records: Records) -> tuple[str, list[str]]:
    """Return the first later period whose final results meet all that the sanction was for.

    The warnings on those results come with it.
    """
    rules = sanction.rulebook.rules
    rule = money_rules(rules)[sanction.rule]
    if not (rule.ends_on_compliance and sanction.assessment):
        return "", []
    if (
        sanction.assessment.calculation.amount > 0
    ):  # it pays the plan, so there is nothing to refund
        return "", []
    period = sanction.span
    while (period := period.shifted(1)).end < records.as_of:
        facts = PlanFacts(records, rules, sanction.rule, period, records.as_of)
        if (
            rule.complies(facts, period, sanction.assessment.calculation.missed)
            and not facts.unfinished
        ):
            return str(period), facts.warnings
    return "", []
