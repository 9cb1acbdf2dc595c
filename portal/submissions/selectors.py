"""Reads that pages and the API share."""

from django.db.models import QuerySet

from portal.accounts.models import Membership, Plan
from portal.rulebooks.deadlines import days_off
from portal.rulebooks.models import rules_of
from portal.submissions import store
from portal.submissions.models import CorrectionOrder, Submission
from portal.warehouse import Row


def orders_on(encounters: store.Store, plan: Plan, history: list[Row]) -> list[Row]:
    """Return the orders on any sending of one encounter, each with its due and resolved days."""
    sendings = [row["encounter"] for row in history]
    orders = CorrectionOrder.unscoped.filter(plan=plan, encounter__in=sendings).order_by("pk")
    if not orders:
        return []
    rows = encounters.warehouse.rows(
        "FROM ordered_corrections WHERE list_contains($sendings, encounter)", sendings=sendings
    )
    resolved = {row["order_id"]: row["resolved_on"] for row in rows}
    deadline, holidays = rules_of(plan.state).deadlines["correct_pend"], days_off(plan.state)
    return [
        {
            "order": order,
            "due": deadline.after(order.ordered_on, holidays),
            "resolved_on": resolved.get(order.pk),
            "is_open": not (order.withdrawn_on or resolved.get(order.pk)),
        }
        for order in orders
    ]


def awaiting_certification(membership: Membership) -> QuerySet[Submission]:
    """Return the files that count once they are certified, oldest first."""
    files = Submission.visible_to(membership).filter(needs_certification=True, certified_at=None)
    return files.filter(status=Submission.Status.PROCESSED, dry_run=False, test=False).order_by(
        "pk"
    )
