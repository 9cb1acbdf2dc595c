"""One reviewer proposes a sanction or an adjustment, and another approves it."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import Membership, Plan, State
from portal.accounts.roles import Permission
from portal.periods import Period, word_for
from portal.problems import BadInput, Conflict
from portal.rulebooks import deadlines
from portal.rulebooks.models import RulebookVersion, rules_of
from portal.wording import dollars, long_date
from sanctions.corrective_actions import cap_conditions, timeline
from sanctions.corrective_actions.models import Cap
from sanctions.ledger import booking, cms_notices, letters, procedure, relief
from sanctions.ledger.evaluation import evaluate
from sanctions.ledger.evaluation.records import Records
from sanctions.ledger.models import Assessment, CmsNotice, Entry, Estimate, Sanction
from sanctions.ledger.rules import money_rules
from sanctions.ledger.rules.calculation import Calculation

Status = Sanction.Status
# What holds in a rulebook that sets no time for a dispute.
_STANDS_IN = {"dispute_sanction": "answer_notice", "decide_dispute": "decide_answer"}


def due_from_today(state: State, deadline: str) -> date:
    name = deadline if deadline in rules_of(state).deadlines else _STANDS_IN[deadline]
    return deadlines.due_date(state, name, state.today())


def required(text: str, field: str, message: str) -> str:
    if not text.strip():
        raise BadInput.at(field, "required", message)
    return text.strip()


@transaction.atomic
def propose(*, plan: Plan, rule: str, period: Period, by: Membership, reason: str = "") -> Sanction:
    """Propose what the rule gives on the plan's final results."""
    by.require(Permission.REVIEW_CASES, plan)
    plan, version = plan.locked(), RulebookVersion.in_force(by.state)
    rules, records = money_rules(version.rules), Records(plan)
    if rule not in rules:
        raise BadInput.at("rule", "unknown_rule", "The rulebook has no money rule with this key.")
    own = rules[rule].cadence(version.rules), version.rules.calendar.year_starts
    if not period.is_one(*own):
        raise BadInput.at(
            "period", "wrong_period", f"This rule is applied to one {word_for(*own)}."
        )
    if not evaluate.concerns(records, rules[rule], period):
        raise Conflict(f"This rule does not apply to the plan in {period.label}.")
    identity = {"plan": plan, "rule": rule, "period": str(period)}
    sanction = Sanction.unscoped.filter(**identity).first() or Sanction(**identity)
    if sanction.pk and (sanction.pending or not sanction.is_not_imposed):
        raise Conflict(f"{sanction} already covers this rule and period.")
    found = evaluate.apply_rule(records, version.rules, rule, period)
    if found.obstacle:
        raise Conflict(found.obstacle)
    for name in ("title", "nature", "intervention", "issue", "reinvestable"):
        setattr(sanction, name, getattr(found.rule, name))
    sanction.clause = found.rule.source or letters.NO_CLAUSE
    sanction.rulebook, sanction.cap, sanction.applied_on = version, found.cap, records.as_of
    # One that was reversed stays so, and keeps its payments, until the new proposal is approved.
    if sanction.status != Status.REVERSED:
        sanction.status = Status.PROPOSED
    sanction.save()
    Estimate.unscoped.filter(**identity).delete()
    offer(sanction, found.calculation, by=by, reason=reason)
    return sanction


def propose_all(*, by: Membership) -> list[Sanction]:
    """Propose every amount that is ready. Doing it again finds nothing more."""
    by.require(Permission.REVIEW_CASES)
    proposed = []
    for estimate in Estimate.visible_to(by).filter(ready=True).order_by("period__in_order", "pk"):
        period = Period.parse(estimate.period)
        try:
            proposed.append(propose(plan=estimate.plan, rule=estimate.rule, period=period, by=by))
        except (BadInput, Conflict):  # it has changed since it was calculated
            booking.refresh_later(estimate.plan_id)
    return proposed


@transaction.atomic
def propose_other(
    *,
    plan: Plan,
    title: str,
    clause: str,
    reason: str,
    by: Membership,
    amount: Decimal | None = None,
    restriction: str = "",
    intervention: str = "Other",
    issue: str = "Reporting",
    instances: int = 1,
    cap: Cap | None = None,
) -> Sanction:
    """A sanction that the contract leaves to the state's judgment: a sum, or a restriction."""
    by.require(Permission.REVIEW_CASES, plan)
    if (amount is None) == (not restriction.strip()):
        raise BadInput.at("amount", "one_of", "Enter either an amount or a restriction.")
    if amount is not None and amount <= 0:
        raise BadInput.at("amount", "too_small", "The amount must be above zero.")
    if cap and cap.plan_id != plan.pk:
        raise BadInput.at("cap", "wrong_plan", "This CAP belongs to another plan.")
    rules = money_rules(rules_of(by.state)).values()
    needs_cap = any(rule.after_unmet_cap and rule.cap_on_same_failure for rule in rules)
    if needs_cap and not cap:
        message = (
            "Choose the CAP that this sanction follows from. Under this contract, a sanction needs "
            "a CAP on the same failure that the plan did not meet."
        )
        raise BadInput.at("cap", "required", message)
    if needs_cap and cap and not cap_conditions.allows_sanction(cap):
        message = (
            f"A sanction can follow from {cap} only once it is closed as not met, after the plan "
            "missed its agreed dates or let its time to reply run out."
        )
        raise BadInput.at("cap", "cap_not_missed", message)
    clause = required(clause, "clause", "Enter the contract section that authorizes it.")
    calculation = Calculation(instances=instances, restriction=restriction.strip())
    calculation.steps.append(f"The state determined this under {clause}. No formula applies.")
    if amount:
        calculation.charge(title, amount)
    sanction = Sanction.unscoped.create(
        plan=plan,
        title=required(title, "title", "Enter a title for the sanction."),
        clause=clause,
        nature=Sanction.Nature.PENALTY if amount else Sanction.Nature.NON_MONETARY,
        rulebook=RulebookVersion.in_force(by.state),
        cap=cap,
        intervention=intervention,
        issue=issue,
        applied_on=by.state.today(),
    )
    offer(
        sanction,
        calculation,
        by=by,
        reason=required(reason, "reason", "Describe the noncompliance."),
    )
    return sanction


def offer(sanction: Sanction, working: Calculation, *, by: Membership | None, reason: str) -> None:
    """Put a calculation up for approval. The caller holds the sanction's lock."""
    stored = working.model_copy(update={"remedies": []}).model_dump(mode="json")
    sanction.pending = assessment = sanction.assessments.create(stored=stored, by=by, reason=reason)
    if sanction.is_not_imposed:
        sanction.is_incentive = working.only_pays
    booking.record(
        sanction,
        "proposed",
        "Proposed" if sanction.is_not_imposed else "Adjustment proposed",
        by=by,
        text=reason,
        state_only=True,
        assessment=assessment,
        amount=working.amount,
    )
    booking.save(sanction)


def withdraw_offer(sanction: Sanction, title: str, *, by: Membership | None, reason: str) -> None:
    """The caller holds the sanction's lock."""
    noticed, sanction.pending = sanction.noticed_proposal, None
    if sanction.status == Status.PROPOSED:
        sanction.status = Status.DECLINED
    booking.record(sanction, "declined", title, by=by, text=reason, state_only=True)
    booking.save(sanction)
    if noticed and noticed.notified_on:
        event = booking.record(sanction, "intent_withdrawn", "Notice of intent withdrawn", by=by)
        booking.send_letter(
            event,
            f"We are withdrawing our notice of intent dated {long_date(noticed.notified_on)}, and "
            "will not act on it. We would send a new notice before acting on any new proposal.",
        )
        booking.tell_plan(sanction, "is no longer under a notice of intent")


def waiting(sanction: Sanction, seen: int | None) -> Assessment:
    """Return the proposal that waits for approval, if it is the one that the person saw."""
    if sanction.pending is None:
        raise Conflict("Nothing here is waiting for approval.")
    if seen not in (None, sanction.pending_id):
        raise Conflict("The proposal has changed since you opened it. Review it again.")
    return sanction.pending


def check_again(sanction: Sanction, assessment: Assessment) -> list[str]:
    """Refuse a proposal that its rule no longer gives. Return the warnings that now go with it."""
    if not sanction.rule:
        return []
    now = evaluate.again(Records(sanction.plan), sanction)
    if obstacle := now.obstacle if sanction.is_not_imposed else now.blocked or now.unfinished:
        raise Conflict(obstacle)
    if not now.calculation.same_outcome(assessment.calculation):
        raise Conflict("The rule no longer produces this amount, so the proposal cannot proceed.")
    return now.calculation.warnings


def confirm(sanction: Sanction, warnings: list[str], confirmed: bool, by: Membership) -> None:
    """Record that the reviewer confirmed the warnings, or refuse if the rule needs that."""
    if warnings and confirmed:
        title, text = "Warnings reviewed and confirmed", "\n".join(warnings)
        booking.record(sanction, "warnings_confirmed", title, by=by, text=text, state_only=True)
    elif warnings and procedure.must_confirm_warnings(sanction):
        message = f"Confirm that you have reviewed these warnings. {' '.join(warnings)}"
        raise BadInput.at("confirm_warnings", "unconfirmed_warnings", message)


@transaction.atomic
def approve(
    *,
    sanction: Sanction,
    by: Membership,
    proposal: int | None = None,
    confirm_warnings: bool = False,
) -> None:
    """`proposal` is the id of the assessment that the person saw."""
    by.require(Permission.REVIEW_CASES, sanction)
    # One approval can change the next one's multiplier, so a plan's approvals take turns.
    plan = sanction.plan.locked()
    sanction = sanction.locked()
    assessment, first = waiting(sanction, proposal), sanction.is_not_imposed
    if assessment.by and assessment.by.person_id == by.person_id:
        raise Conflict("You proposed this, so another reviewer must approve it.")
    warnings = check_again(sanction, assessment)
    if obstacle := procedure.obstacle_to_approval(sanction):
        raise Conflict(obstacle)
    if set(warnings) - set(assessment.calculation.warnings) and procedure.must_confirm_warnings(
        sanction
    ):
        raise Conflict(
            "The results have new warnings. Review the proposal again once it shows them."
        )
    confirm(sanction, warnings, confirm_warnings, by)
    relief.withdraw(sanction, "The amount was adjusted.", by)
    was_a_payment = sanction.assessment is not None and sanction.assessment.calculation.only_pays
    if first or (
        sanction.assessment
        and assessment.calculation.amount < sanction.assessment.calculation.amount
    ):
        sanction.pay_by = None  # a larger amount gets its own time to pay
    assessment.approved_by = by
    assessment.save()
    sanction.assessment, sanction.pending = assessment, None
    if assessment.calculation.imposes_something:  # one that drops to nothing keeps its name
        sanction.is_incentive = assessment.calculation.only_pays
    if first:
        sanction.status, sanction.complied_in = Status.ASSESSED, ""
        sanction.assessed_at, sanction.assessed_on = timezone.now(), by.state.today()
    event = booking.record(
        sanction,
        "assessed" if first else "adjusted",
        "Assessed" if first else "Adjusted",
        by=by,
        text=assessment.reason,
        assessment=assessment,
        amount=assessment.calculation.amount,
    )
    cause = Entry.Cause.ASSESSED if first else Entry.Cause.ADJUSTED
    booking.book_calculation(event, assessment.calculation, cause)
    if not (sanction.has_money or assessment.calculation.restriction):
        sanction.status, sanction.decision_due = Status.REVERSED, None
        cms_notices.prepare(event, CmsNotice.Action.LIFTED)
    elif first or (was_a_payment and sanction.amount < 0):
        cms_notices.prepare(event, CmsNotice.Action.IMPOSED)
    if sanction.status != Status.DISPUTED:
        disputable = sanction.amount < 0 or assessment.calculation.restriction
        sanction.dispute_by = due_from_today(by.state, "dispute_sanction") if disputable else None
    booking.save(sanction)
    adjusted = f"The figures behind this {sanction.noun} have changed, and we have adjusted it."
    booking.send_letter(event, "" if first else adjusted)
    if not (first and sanction.dispute_by):  # otherwise the new to-do has told them
        booking.tell_plan(sanction, "was approved" if first else "was adjusted")
    if first and sanction.cap:
        facts = {"Amount": dollars(-sanction.amount) if sanction.has_money else ""}
        title = f"{sanction} assessed: {sanction.subject}"
        timeline.record(sanction.cap, "cap.sanctioned", title, by=by, facts=facts)
    booking.refresh_later(plan.pk)


@transaction.atomic
def decline(
    *, sanction: Sanction, reason: str, by: Membership, proposal: int | None = None
) -> None:
    """Any reviewer may, the one who proposed it included."""
    by.require(Permission.REVIEW_CASES, sanction)
    sanction = sanction.locked()
    assessment = waiting(sanction, proposal)
    reason = required(reason, "reason", "Enter the reason for declining.")
    assessment.declined = True
    assessment.save()
    withdraw_offer(sanction, "Declined", by=by, reason=reason)
    booking.refresh_later(sanction.plan_id)
