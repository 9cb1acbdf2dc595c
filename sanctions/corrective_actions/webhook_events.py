"""Tell webhooks of each step in a notice's timeline."""

from typing import Any

from portal.webhooks import events
from portal.webhooks.models import EventType
from sanctions.corrective_actions.models import Entry


def entry_saved(instance: Entry, created: bool, **_: Any) -> None:
    subject, _dot, step = instance.event.partition(".")
    if not created or subject != "notice":
        return
    plan = instance.case.plan
    event = EventType.NOTICE_SENT if step == "sent" else EventType.NOTICE_CHANGED
    if endpoints := events.listeners(event, plan, plan_may_see=not instance.state_only):
        notice = instance.case.notice
        page = notice.get_absolute_url()
        events.publish(
            event, endpoints, plan=plan, page=page, id=notice.pk, step=step, due=instance.due
        )
