"""One e-mail a day at most for each person, listing the deadlines that are coming up."""

from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse

from portal import jobs, signals
from portal.accounts import files_only
from portal.accounts.models import Membership, State
from portal.activity.models import Todo
from portal.activity.notifications import mail, todos
from portal.activity.topics import Topic
from portal.wording import counted

# Three days is the shortest notice that reaches someone before the weekend for a Monday deadline.
DAYS_BEFORE = (7, 3, 0, -1)


def queue_reminders(state: State, **_: Any) -> None:
    """Behind the day's own job, so that what the new day closes or moves is not reminded of."""
    jobs.enqueue(remind, lane=f"day:{state.pk}", state_id=state.pk)


@transaction.atomic
def remind(state_id: int) -> None:
    state = State.unscoped.get(pk=state_id)
    today = state.today()
    near = Todo.unscoped.filter(plan__state=state, due__lte=today + timedelta(max(DAYS_BEFORE)))
    lines: dict[Membership, list[str]] = defaultdict(list)
    for todo in near.select_related("plan").order_by(*todos.SOONEST_FIRST):
        if _reminder_is_owed(todo, today):
            Todo.unscoped.filter(pk=todo.pk).update(told_on=today)
            signals.deadline_near.send(Todo, todo=todo, today=today)
            for membership in todos.owed_by(todo):
                lines[membership].append(_line(todo, today))
    for membership, owed in lines.items():
        subject = f"Reminder of {counted(len(owed), 'deadline')}"
        text = "\n\n".join([*owed, "Everything that is due from you is on your home page:"])
        home = reverse(files_only.HOME if membership.files_only else "home")
        mail.tell([membership], subject, home, text, topic=Topic.REMINDERS)


def _reminder_is_owed(todo: Todo, today: date) -> bool:
    """A reminder whose day was missed, because no worker ran, goes out on the next."""
    assert todo.due
    since = todo.told_on or date.min
    return any(since < todo.due - timedelta(days) <= today for days in DAYS_BEFORE)


def _line(todo: Todo, today: date) -> str:
    assert todo.due
    when = "It is due today." if todo.due == today else todos.deadline_in_words(todo.due)
    if todo.due < today:
        when = when.replace("It is", "Overdue: it was")
    return f"{todo.title} ({todo.plan}). {when}\n{settings.PUBLIC_URL}{todo.url}"
