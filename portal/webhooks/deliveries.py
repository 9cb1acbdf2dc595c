"""Send what is due to an endpoint, and decide when to try again.

A delivery keeps its own time for the next try, and the schedule queues a job when that has come.
So no job waits in the table, and one that fails holds up neither its endpoint nor any other work.
"""

import random
import time
from datetime import timedelta
from http import HTTPStatus
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from portal import jobs
from portal.accounts.models import Membership, State
from portal.accounts.roles import Permission, roles_with
from portal.activity import audit
from portal.activity.notifications import mail
from portal.jobs import lanes
from portal.signin.secret_encryption import KeyLost, unseal
from portal.webhooks import signatures, transport
from portal.webhooks.models import Delivery, Endpoint, EventType
from portal.webhooks.transport import Answer

Status = Delivery.Status
# After each failed try. They are the specification's example, and span a little over three days.
WAITS = [
    timedelta(seconds=5),
    *(timedelta(minutes=minutes) for minutes in (5, 30)),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 14, 20, 24)),
]
LOG_KEPT_FOR = timedelta(days=30)
# An endpoint that is down or overloaded is spared its other deliveries for this long.
_REST = timedelta(minutes=1)
_OVERLOADED = (None, 429, 502, 503, 504)
# After this long a job goes to the back of the queue.
_TURN_SECONDS = 5
_HEADERS = {"Content-Type": "application/json", "User-Agent": "Planwatch-Webhooks"}


def queue(endpoint: Endpoint) -> None:
    lane = f"{lanes.WEBHOOKS}:{endpoint.state_id}:{endpoint.pk}"
    jobs.enqueue(deliver_due, lane=lane, endpoint_id=endpoint.pk)


def _due() -> QuerySet[Delivery]:
    return Delivery.unscoped.filter(next_try_at__lte=timezone.now())


def queue_due(**_: Any) -> None:
    for endpoint in Endpoint.unscoped.filter(pk__in=_due().values("endpoint")):
        queue(endpoint)


def deliver_due(endpoint_id: int) -> None:
    ends = time.monotonic() + _TURN_SECONDS
    due = _due().filter(endpoint=endpoint_id).select_related("endpoint").order_by("pk")
    while delivery := due.first():
        if time.monotonic() > ends:
            queue(delivery.endpoint)
            return
        if delivery.endpoint.enabled:
            _try(delivery)
        else:
            give_up_pending(delivery.endpoint)


def _try(delivery: Delivery) -> None:
    at, started = timezone.now(), time.monotonic()
    answer = _send(delivery)
    milliseconds = round(1000 * (time.monotonic() - started))
    tried = {"at": at.isoformat(), "status": answer.status, "error": answer.error}
    with transaction.atomic():
        endpoint = delivery.endpoint.locked()
        if not (kept := endpoint.deliveries.filter(pk=delivery.pk).first()):
            return  # the endpoint was removed meanwhile
        kept.tries.append(tried | {"milliseconds": milliseconds})
        _settle(kept, answer)
        kept.save()
        if answer.is_success:
            Endpoint.unscoped.filter(pk=endpoint.pk).update(last_delivered_at=at)
        elif endpoint.enabled and endpoint.url == delivery.endpoint.url:
            _act_on_failure(endpoint, kept, answer)


def _send(delivery: Delivery) -> Answer:
    endpoint, body, now = delivery.endpoint, delivery.body.encode(), timezone.now()
    try:
        secrets = [unseal(endpoint.secret)]
        if endpoint.old_secret and endpoint.old_secret_until and now < endpoint.old_secret_until:
            secrets.append(unseal(endpoint.old_secret))
    except KeyLost:
        return Answer(error="The signing secret can no longer be read. Replace it.")
    signed = signatures.signed_headers(secrets, delivery.message_id, int(now.timestamp()), body)
    return transport.post(endpoint.url, _HEADERS | signed, body)


def _settle(delivery: Delivery, answer: Answer) -> None:
    if answer.is_success or not delivery.retries_left:
        delivery.status = Status.DELIVERED if answer.is_success else Status.FAILED
        delivery.next_try_at = None
    elif delivery.status == Status.PENDING:
        asked = min(timedelta(seconds=answer.retry_after), WAITS[-1])
        # The spread keeps deliveries that failed together from all coming back together.
        wait = WAITS[-delivery.retries_left] * random.uniform(1, 1.1)
        delivery.next_try_at = timezone.now() + max(wait, asked)
        delivery.retries_left -= 1


def _act_on_failure(endpoint: Endpoint, delivery: Delivery, answer: Answer) -> None:
    if delivery.event == EventType.TEST:
        return
    worked = endpoint.last_delivered_at
    is_spent = delivery.status == Status.FAILED and len(delivery.tries) > len(WAITS)
    if answer.status == HTTPStatus.GONE:
        _disable(endpoint, "It answered 410 Gone.")
    elif is_spent and (worked is None or worked < timezone.now() - sum(WAITS, timedelta())):
        _disable(endpoint, "It accepted nothing for three days.")
    elif answer.status in _OVERLOADED:
        others = _due().filter(endpoint=endpoint).exclude(event=EventType.TEST)
        others.update(next_try_at=timezone.now() + _REST)


def _disable(endpoint: Endpoint, reason: str) -> None:
    endpoint.enabled, endpoint.disabled_reason = False, reason
    endpoint.save()
    give_up_pending(endpoint)
    audit.record("webhook.disabled", by=None, about=endpoint, reason=reason)
    subject = f"{endpoint} was turned off"
    mail.tell(managers_of(endpoint), subject, endpoint.get_absolute_url(), reason)


def give_up_pending(endpoint: Endpoint) -> None:
    pending = endpoint.deliveries.filter(status=Status.PENDING)
    pending.update(status=Status.FAILED, next_try_at=None)


def managers_of(endpoint: Endpoint) -> list[Membership]:
    holders = Membership.unscoped.filter(
        state=endpoint.state_id, plan=endpoint.plan_id, active=True
    )
    holders = holders.filter(role__in=roles_with(Permission.MANAGE_PEOPLE))
    return list(holders.select_related("person"))


def give_up(endpoint_id: int) -> None:
    """Put off what a fault of our own kept from being sent, or every tick would meet it again."""
    _due().filter(endpoint=endpoint_id).update(next_try_at=timezone.now() + timedelta(hours=1))


def forget_old(state: State, **_: Any) -> None:
    old = Delivery.unscoped.filter(created_at__lt=timezone.now() - LOG_KEPT_FOR, next_try_at=None)
    old.filter(endpoint__state=state).delete()
