"""Claims to correct: the to-do and the weekly notice."""

from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from portal import jobs, storage
from portal.accounts.models import Plan, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.rulebooks.models import rules_of
from portal.submissions import store
from portal.submissions.models import CorrectionOrder, PendNotice
from portal.submissions.work_list import ORDERED, WorkList
from portal.wording import counted

NOTICE_EVERY = timedelta(days=7)


def work_list_url(plan: Plan) -> str:
    return reverse("pends", args=[plan.pk])


def refresh_soon(plan: Plan) -> None:
    has_orders = CorrectionOrder.unscoped.filter(plan=plan, withdrawn_on=None).exists()
    failed = Q(pended__gt=0)
    if "correct_rejection" in rules_of(plan.state).deadlines:
        failed |= Q(rejected__gt=0)
    if has_orders or store.submissions_of(plan).filter(failed).exists():
        jobs.enqueue(refresh, lane=f"pends:{plan.pk}", plan_id=plan.pk)
    else:
        todos.close(f"pends:{plan.pk}")


def send_weekly_notices(state: State, **_: Any) -> None:
    for plan in state.plans.all():
        refresh_soon(plan)


def refresh(plan_id: int) -> None:
    """Bring the plan's to-do up to date, and send the weekly notice (Oregon, I.B.4) if it is due."""
    plan = Plan.unscoped.get(pk=plan_id)
    url = work_list_url(plan)
    with store.open_store(plan) as encounters:
        pends = WorkList(encounters, plan)
        count, today = pends.count(), pends.today
        if count == pends.held:
            todos.close(f"pends:{plan.pk}")
            return
        stored = None
        if not _noticed_this_week(plan, today):
            chunks = (chunk.encode() for chunk in pends.csv())
            stored = storage.keep(plan.state_id, f"plan-{plan.pk}", chunks)
    what = "claim" if pends.ordered_corrections or pends.rejected else "pended claim"
    title = f"Correct {counted(count - pends.held, what)}"
    with transaction.atomic():
        plan.locked()
        todos.assign(
            f"pends:{plan.pk}",
            plan=plan,
            to=Permission.UPLOAD,
            title=title,
            url=url,
            due=pends.first_due,
        )
        if stored and not _noticed_this_week(plan, today):
            notice = PendNotice.unscoped.create(
                plan=plan, sent_on=today, pends=count, overdue=pends.overdue, file=stored.key
            )
            audit.record("pend_notice.sent", by=None, about=notice, pends=count)
            text = f"Still pended: {pends.pended:,}. "
            if pends.rejected:
                text += f"Rejected and not yet corrected: {pends.rejected:,}. "
            if pends.ordered_corrections:
                text += f"{ORDERED}: {pends.ordered_corrections:,}. "
            text += f"Past their deadline: {pends.overdue:,}."
            mail.tell(
                mail.holders(Permission.UPLOAD, plan), f"Weekly pend notice ({plan})", url, text
            )


def _noticed_this_week(plan: Plan, today: date) -> bool:
    return PendNotice.unscoped.filter(plan=plan, sent_on__gt=today - NOTICE_EVERY).exists()
