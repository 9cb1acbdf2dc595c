"""The steps that can be taken on a sanction: by whom, when, and with what form."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from portal.accounts.models import Member
from portal.accounts.roles import Permission
from sanctions.ledger import forms
from sanctions.ledger.actions import assessing, disputes, settling
from sanctions.ledger.models import Entry, Sanction

Status = Sanction.Status


@dataclass(frozen=True)
class Step:
    title: str
    lead: str
    act: Callable[..., None]
    form: type[forms.StepForm]
    is_open: Callable[[Sanction], object]
    permission: Permission = Permission.REVIEW_CASES
    # Whether it is what is expected next, and not just allowed.
    expected: bool = False


def _disputable(sanction: Sanction) -> bool:
    return bool(sanction.dispute_by and sanction.plan.state.today() <= sanction.dispute_by)


def _collectable(sanction: Sanction) -> bool:
    return sanction.balance < 0 and sanction.status != Status.DISPUTED


# In order of urgency: the first that is open and expected is the page's primary action.
STEPS = {
    "approve": Step(
        "Approve and send the letter",
        "This books the amount in the ledger, where it cannot be erased.",
        assessing.approve,
        forms.ApprovalForm,
        lambda s: s.pending_id,
    ),
    "decline": Step(
        "Decline the proposal",
        "Nothing is booked, and the plan is not told.",
        assessing.decline,
        forms.DeclineForm,
        lambda s: s.pending_id,
    ),
    "dispute": Step(
        "Dispute this sanction",
        "Nothing is collected while the state considers your dispute.",
        disputes.dispute,
        forms.DisputeForm,
        _disputable,
        Permission.ANSWER_NOTICES,
        expected=True,
    ),
    "accept": Step(
        "Accept this sanction",
        "You give up the right to dispute it.",
        disputes.accept,
        forms.StepForm,
        _disputable,
        Permission.ANSWER_NOTICES,
    ),
    "add": Step(
        "Add to the dispute",
        "The state sees this beside what you sent before.",
        disputes.add_to_dispute,
        forms.DisputeForm,
        lambda s: s.status == Status.DISPUTED,
        Permission.ANSWER_NOTICES,
    ),
    "decide": Step(
        "Decide the dispute",
        "The plan gets a letter with your decision.",
        disputes.decide,
        forms.DecisionForm,
        lambda s: s.status == Status.DISPUTED,
        expected=True,
    ),
    "refund": Step(
        "Refund the fine",
        "Final results show that the plan now meets the standards that it was fined for.",
        settling.refund,
        forms.StepForm,
        lambda s: s.has_money and s.complied_in and s.status in (Status.ASSESSED, Status.SETTLED),
        expected=True,
    ),
    "collect": Step(
        "Record a collection",
        "Money that the plan paid, or that the state took out of its capitation.",
        partial(settling.record_payment, kind=Entry.Kind.COLLECTION),
        forms.PaymentForm,
        _collectable,
        expected=True,
    ),
    "pay": Step(
        "Record a payout",
        "Money that the state paid to the plan.",
        partial(settling.record_payment, kind=Entry.Kind.PAYOUT),
        forms.PaymentForm,
        lambda s: s.balance > 0,
        expected=True,
    ),
    "reinvest": Step(
        "Have it reinvested",
        "The plan spends the amount on care instead of paying it. The sanction stays on its record.",
        settling.reinvest,
        forms.ReinvestForm,
        lambda s: s.reinvestable and _collectable(s),
    ),
    "lift": Step(
        "Lift the sanction",
        "It ends today, and the plan gets a letter.",
        settling.lift,
        forms.ReasonForm,
        lambda s: s.stands and not s.has_money,
        expected=True,
    ),
    "relieve": Step(
        "Reduce, waive or reverse",
        "The plan gets a letter with your decision.",
        disputes.decide,
        forms.DecisionForm,
        lambda s: s.status in (Status.ASSESSED, Status.SETTLED),
    ),
    "cancel-payment": Step(
        "Cancel a payment",
        "For one that was recorded by mistake. An opposite entry is booked, and both stay on view.",
        settling.cancel_payment,
        forms.CancelPaymentForm,
        settling.payments_of,
    ),
    "remediation": Step(
        "Record remediation",
        "The federal report asks when each fault was put right.",
        settling.record_remediation,
        forms.RemediationForm,
        lambda s: s.assessed_on and s.nature != Sanction.Nature.WITHHOLD,
    ),
}


def open_to(member: Member, sanction: Sanction) -> dict[str, Step]:
    proposer = sanction.pending and sanction.pending.by
    own = proposer and proposer.person_id == member.person_id
    return {
        name: step
        for name, step in STEPS.items()
        if step.permission in member.can
        and step.is_open(sanction)
        and not (name == "approve" and own)
    }
