"""What the passing of a day does to cases."""

from datetime import date
from typing import Any

from portal.accounts.models import State
from sanctions.corrective_actions import todos, transitions
from sanctions.corrective_actions.actions.notices import escalate_if_silent
from sanctions.corrective_actions.models import Cap, Notice


def act_on_deadlines(state: State, today: date, **_: Any) -> None:
    silent = Notice.unscoped.filter(plan__state=state, status=Notice.Status.SENT, due__lt=today)
    if silent.exists():
        for plan in state.plans.order_by("pk"):  # before any of their CAPs takes a number
            plan.locked()
    for notice in silent.order_by("pk"):
        escalate_if_silent(notice)
    for cap in Cap.unscoped.filter(plan__state=state, closed_on=None).order_by("pk"):
        todos.refresh(transitions.fresh(cap))
