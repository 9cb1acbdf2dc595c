"""When each plan's independent audit is due: at least once every three years (42 CFR 438.602(e))."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.urls import reverse

from measures.validation_reports.models import EncounterAudit
from portal.accounts.models import Plan, State
from portal.accounts.roles import Permission
from portal.activity.notifications import todos
from portal.wording import day

YEARS = 3
# An audit has to be procured and carried out, so the state hears of it well ahead.
NOTICE = timedelta(days=180)


@dataclass(frozen=True)
class AuditSchedule:
    plan: Plan
    last: EncounterAudit | None
    today: date

    @property
    def due_on(self) -> date | None:
        """An older plan with no audit on record may have had one, so its day is not known."""
        if self.last:
            return _years_after(self.last.completed_on)
        first = _years_after(self.plan.start_date) if self.plan.start_date else None
        return first if first and first >= self.today else None

    @property
    def basis(self) -> str:
        if self.last:
            return (
                f"Three years after the audit that was completed on {day(self.last.completed_on)}."
            )
        if self.due_on:
            return f"Three years after the plan began, on {day(self.plan.start_date)}."
        if self.plan.start_date:
            return (
                "No audit is recorded, and the plan began over three years ago. One may be overdue."
            )
        return "Neither an audit nor the plan's start date is recorded."


def _years_after(start: date) -> date:
    leap_day = (start.month, start.day) == (2, 29)
    return date(start.year + YEARS, start.month, 28 if leap_day else start.day)


def schedules_of(plans: Iterable[Plan], today: date) -> list[AuditSchedule]:
    plans = list(plans)
    audits = EncounterAudit.unscoped.filter(plan__in=plans, withdrawn_at=None)
    latest = {audit.plan_id: audit for audit in audits.order_by("completed_on", "pk")}
    return [AuditSchedule(plan, latest.get(plan.pk), today) for plan in plans]


def remind_of_audits(state: State, today: date, **_: Any) -> None:
    for schedule in schedules_of(state.plans.all(), today):
        keep_todo(schedule)


def keep_todo(schedule: AuditSchedule) -> None:
    """Open the state's to-do once an audit is near or may be overdue, and close it otherwise."""
    plan, due_on, key = schedule.plan, schedule.due_on, f"encounter-audit:{schedule.plan.pk}"
    if due_on and due_on - NOTICE <= schedule.today:
        title = "Have the plan's encounter data independently audited"
    elif not due_on and plan.start_date:
        title = "Record the last independent audit of the plan's encounter data"
    else:
        todos.close(key)
        return
    url = reverse("data-quality-report-audits")
    todos.assign(key, plan=plan, to=Permission.RUN_MEASURES, title=title, url=url, due=due_on)
