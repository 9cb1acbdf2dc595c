"""The signals that the app acts on. Scorecards, cases and the ledger publish their own events."""

from datetime import date
from typing import Any

from django.dispatch import receiver

from portal import signals
from portal.activity.models import Todo
from portal.reference_data.models import ReferenceFile
from portal.signin.secret_encryption import when_the_key_changes
from portal.submissions.models import Submission
from portal.webhooks import actions, deliveries, events
from portal.webhooks.models import EventType

_OF_A_SUBMISSION = (
    "status sha256 dry_run test claims accepted pended rejected refused awaits_certification"
)

signals.schedule_ticked.connect(deliveries.queue_due)
signals.new_day.connect(deliveries.forget_old)
when_the_key_changes("webhooks.Endpoint", actions.reseal_secrets)


@receiver(signals.file_judged, sender=Submission)
def submission_judged(file: Submission, **_: Any) -> None:
    if file.by_id or file.again_of_id:  # history that an operator loads is no news
        event = EventType.SUBMISSION_JUDGED
        events.publish(
            event,
            events.listeners(event, file.plan),
            plan=file.plan,
            page=file.get_absolute_url(),
            id=file.pk,
            **{name: getattr(file, name) for name in _OF_A_SUBMISSION.split()},
        )


@receiver(signals.file_judged, sender=ReferenceFile)
def reference_file_judged(file: ReferenceFile, **_: Any) -> None:
    if file.by_id:
        event = EventType.REFERENCE_FILE_JUDGED
        events.publish(
            event,
            events.state_listeners(event, file.state_id),
            plan=file.plan,
            page=file.get_absolute_url(),
            id=file.pk,
            **{name: getattr(file, name) for name in ("status", "sha256", "kind", "rows")},
        )


@receiver(signals.deadline_near)
def deadline_near(todo: Todo, today: date, **_: Any) -> None:
    assert todo.due
    event = EventType.DEADLINE_MISSED if todo.due < today else EventType.DEADLINE_APPROACHING
    events.publish(
        event,
        events.listeners(event, todo.plan, plan_may_see=todo.for_plan),
        plan=todo.plan,
        page=todo.url,
        id=todo.pk,
        due=todo.due,
        days_left=(todo.due - today).days,
        due_from="plan" if todo.for_plan else "state",
    )
