"""The steps that can be taken on a sanction: by whom, when, and with what form."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from sanctions.ledger import forms, procedure
from sanctions.ledger.actions import assessing, disputes, intent, settling
from sanctions.ledger.models import Entry, Sanction

Status = Sanction.Status
_FINAL = "This decision cannot be undone."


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
    # What the person is told once it is taken.
    done: str = ""
    # What its confirmation says. A step that can be undone has none.
    warning: str = ""

    def worded_for(self, sanction: Sanction) -> "Step":
        """Return the step with an incentive or a withhold called by its own name."""
        words: dict[str, Any] = {
            part: getattr(self, part)
            .replace("sanction", sanction.noun)
            .replace("Sanction", sanction.noun.capitalize())
            for part in ("title", "lead", "done", "warning")
        }
        return replace(self, **words)


def _disputable(sanction: Sanction) -> bool:
    return bool(sanction.dispute_by and sanction.plan.state.today() <= sanction.dispute_by)


def _collectable(sanction: Sanction) -> bool:
    return sanction.balance < 0 and sanction.status != Status.DISPUTED


# In order of urgency: the first that is open and expected is the page's primary action.
STEPS = {
    "send-intent": Step(
        "Send the notice of intent",
        "The plan receives a letter with the proposal, its basis and the plan's rights.",
        intent.send_notice_of_intent,
        forms.ProposalSeenForm,
        procedure.needs_notice_of_intent,
        expected=True,
        done="Notice of intent sent.",
        warning="A notice of intent can be withdrawn later, but it cannot be changed.",
    ),
    "respond": Step(
        "Respond to the notice of intent",
        "Your plan can respond once. The state can then decide without waiting for the deadline. "
        "You can still dispute any sanction that follows.",
        intent.respond,
        forms.ResponseForm,
        lambda s: s.noticed_proposal and not s.noticed_proposal.responded_on,
        Permission.ANSWER_NOTICES,
        expected=True,
        done="Your response was sent.",
        warning="You cannot change your response, and the state can decide as soon as it has it.",
    ),
    "approve": Step(
        "Approve and send the letter",
        "Approval puts the sanction into effect and posts any amount to the ledger.",
        assessing.approve,
        forms.ApprovalForm,
        lambda s: s.pending_id and not procedure.obstacle_to_approval(s),
        done="Sanction approved.",
        warning="An approval cannot be undone. Any later change requires a new decision and a new letter.",
    ),
    "decline": Step(
        "Decline the proposal",
        "No charge is posted. The plan is notified only if it was sent a notice of intent.",
        assessing.decline,
        forms.DeclineForm,
        lambda s: s.pending_id,
        done="Proposal declined.",
        warning="To pursue it later, a reviewer must propose it again.",
    ),
    "approve-relief": Step(
        "Approve the relief",
        "The relief takes effect now, and the plan receives a letter with the decision.",
        disputes.approve_relief,
        forms.ReliefSeenForm,
        lambda s: s.relief_id,
        expected=True,
        done="Relief approved, and the letter sent to the plan.",
        warning=_FINAL,
    ),
    "decline-relief": Step(
        "Decline the relief",
        "The sanction does not change, and the plan is not notified.",
        disputes.decline_relief,
        forms.DeclineReliefForm,
        lambda s: s.relief_id,
        done="Relief declined.",
    ),
    "dispute": Step(
        "Dispute this sanction",
        "Nothing is collected while the state considers your dispute.",
        disputes.dispute,
        forms.DisputeForm,
        _disputable,
        Permission.ANSWER_NOTICES,
        expected=True,
        done="Your dispute was sent. Nothing is collected until the state decides.",
    ),
    "accept": Step(
        "Accept this sanction",
        "By accepting, your plan waives its right to dispute this sanction.",
        disputes.accept,
        forms.StepForm,
        _disputable,
        Permission.ANSWER_NOTICES,
        done="Sanction accepted.",
        warning="Your plan waives its right to dispute this sanction. This cannot be undone.",
    ),
    "add": Step(
        "Add to the dispute",
        "The state sees this together with what you sent before.",
        disputes.add_to_dispute,
        forms.DisputeForm,
        lambda s: s.status == Status.DISPUTED,
        Permission.ANSWER_NOTICES,
        done="Your addition was sent.",
    ),
    "decide": Step(
        "Decide the dispute",
        "The plan receives a letter with the decision.",
        disputes.decide,
        forms.DecisionForm,
        lambda s: s.status == Status.DISPUTED and not s.relief_id,
        expected=True,
        done="Decision sent to the plan.",
        warning=_FINAL,
    ),
    "refund": Step(
        "Refund the fine",
        "Final results show that the plan now meets the standards for which it was fined.",
        settling.refund,
        forms.RefundForm,
        lambda s: s.has_money and s.complied_in and s.status in (Status.ASSESSED, Status.SETTLED),
        expected=True,
        done="Fine refunded, and the letter sent to the plan.",
        warning=_FINAL,
    ),
    "collect": Step(
        "Record a collection",
        "Record money that the plan paid, or that the state deducted from its capitation.",
        partial(settling.record_payment, kind=Entry.Kind.COLLECTION),
        forms.PaymentForm,
        _collectable,
        expected=True,
        done="Collection recorded.",
    ),
    "pay": Step(
        "Record a payout",
        "Record money that the state paid to the plan.",
        partial(settling.record_payment, kind=Entry.Kind.PAYOUT),
        forms.PaymentForm,
        lambda s: s.balance > 0,
        expected=True,
        done="Payout recorded.",
    ),
    "reinvest": Step(
        "Require reinvestment",
        "The plan invests the amount on care instead of paying it. The sanction stays on its record.",
        settling.reinvest,
        forms.ReinvestForm,
        lambda s: s.reinvestable and _collectable(s),
        done="Reinvestment recorded, and the letter sent to the plan.",
        warning="The letter cannot be recalled.",
    ),
    "lift": Step(
        "Lift the sanction",
        "The sanction ends when this takes effect, and the plan receives a letter.",
        settling.lift,
        forms.ReasonForm,
        lambda s: s.stands and not (s.has_money or s.relief_id),
        expected=True,
        done="Sanction lifted, and the letter sent to the plan.",
        warning=_FINAL,
    ),
    "relieve": Step(
        "Reduce, waive or reverse",
        "The plan receives a letter with the decision.",
        disputes.decide,
        forms.DecisionForm,
        lambda s: s.status in (Status.ASSESSED, Status.SETTLED) and not s.relief_id,
        done="Decision sent to the plan.",
        warning=_FINAL,
    ),
    "cms-notice": Step(
        "Record the notice to CMS",
        "CMS must be notified within 30 days when a sanction under 42 CFR 438.700 is imposed or lifted. "
        "A draft of the letter is in the sanction's history.",
        settling.record_cms_notice,
        forms.CmsNoticeForm,
        lambda s: s.open_cms_notice,
        done="Notice to CMS recorded.",
        warning="This record cannot be changed.",
    ),
    "cancel-payment": Step(
        "Cancel a payment",
        "Use this for a payment that was recorded in error. An offsetting entry is "
        "posted, and both remain in the ledger.",
        settling.cancel_payment,
        forms.CancelPaymentForm,
        settling.payments_of,
        done="Payment canceled.",
    ),
    "remediation": Step(
        "Record remediation",
        "The federal report asks when each instance of noncompliance was corrected.",
        settling.record_remediation,
        forms.RemediationForm,
        lambda s: s.assessed_on and s.nature != Sanction.Nature.WITHHOLD,
        done="Remediation recorded.",
    ),
}


def open_to(member: Membership, sanction: Sanction) -> dict[str, Step]:
    proposals = {"approve": sanction.pending, "approve-relief": sanction.relief}
    own = [n for n, p in proposals.items() if p and p.by and p.by.person_id == member.person_id]
    return {
        name: step.worded_for(sanction)
        for name, step in STEPS.items()
        if step.permission in member.can and step.is_open(sanction) and name not in own
    }
