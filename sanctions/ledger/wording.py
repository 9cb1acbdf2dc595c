"""Sanctions in words, for to-dos, e-mail and confirmations."""

from decimal import Decimal

from portal.web.step_indicator import Stages
from portal.wording import dollars, long_date
from sanctions.ledger import procedure
from sanctions.ledger.models import Sanction

Status = Sanction.Status


def subject_of(sanction: Sanction, amount: Decimal | None = None) -> str:
    """Return what follows the sanction's name in e-mail, which has nothing that a person typed."""
    kind = "" if sanction.intervention == "Other" else sanction.intervention
    subject = sanction.subject if sanction.rule else kind
    return (f": {subject}" if subject else "") + (f" ({dollars(abs(amount))})" if amount else "")


def what_comes_next(sanction: Sanction, *, for_state: bool) -> str:
    plan_has = "The plan has" if for_state else "You have"
    if for_state and sanction.relief:
        return f"Another reviewer must approve it by {long_date(sanction.relief.due)}."
    if sanction.decision_due:
        return f"The state's decision is due by {long_date(sanction.decision_due)}."
    if pending := sanction.pending if for_state else sanction.noticed_proposal:
        if pending.respond_by and procedure.awaits_response(sanction):
            return f"{plan_has} until {long_date(pending.respond_by)} to respond."
        if not for_state:
            return "The state will notify you of its decision."
        if procedure.needs_notice_of_intent(sanction):
            return "The next step is to send the plan a notice of intent."
        return "A second reviewer must approve the proposal."
    if sanction.dispute_by:
        return f"{plan_has} until {long_date(sanction.dispute_by)} to dispute it."
    if sanction.balance < 0:
        due = f", due by {long_date(sanction.pay_by)}" if sanction.pay_by else ""
        return f"{'The plan owes' if for_state else 'You owe'} {dollars(-sanction.balance)}{due}."
    if sanction.balance > 0:
        return f"The state owes {'the plan' if for_state else 'you'} {dollars(sanction.balance)}."
    if sanction.stands and not sanction.has_money:
        return "It remains in force until the state lifts it."
    return "Nothing is owed."


def stages_of(sanction: Sanction) -> Stages:
    """Return where it stands. An adjustment does not move it back, and a plan may see all of this."""
    to_notify = sanction.status == Status.PROPOSED and procedure.needs_notice_of_intent(sanction)
    intent = ["Notice of intent"] if sanction.notified_on or to_notify else []
    if sanction.status == Status.DECLINED:
        return Stages(["Proposed", *intent, "Not approved"])
    dispute = [] if sanction.is_incentive else ["Dispute period"]
    effect = "Payment" if sanction.has_money else "In force"
    approved = ["Proposed", *intent, "Approval"]
    labels = [*approved, *dispute, effect, "Closed"]
    if sanction.status == Status.PROPOSED:
        waits = to_notify or procedure.awaits_response(sanction)
        return Stages(labels, "Notice of intent" if waits else "Approval")
    if not sanction.stands:
        return Stages([*approved, sanction.get_status_display()])
    if dispute and (sanction.dispute_by or sanction.status == Status.DISPUTED):
        return Stages(labels, "Dispute period")
    return Stages(labels, "" if sanction.status == Status.SETTLED else effect)
