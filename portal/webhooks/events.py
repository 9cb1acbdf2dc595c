"""Queue an event for the endpoints that may hear of it.

A message holds ids, codes, counts and dates. It never holds a file's name or anything else that a
person typed, since those can name a patient. The receiver reads the rest from the API.
"""

import json
from collections.abc import Sequence
from datetime import UTC
from typing import Any

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.utils import timezone

from portal.accounts.models import Plan
from portal.webhooks import deliveries
from portal.webhooks.models import Delivery, Endpoint, EventType


def listeners(event: EventType, plan: Plan, *, plan_may_see: bool = True) -> list[Endpoint]:
    """Return the state's endpoints and the plan's own. With none, this query is the whole cost."""
    whose = Q(plan=None) | Q(plan=plan) if plan_may_see else Q(plan=None)
    return _subscribed(event, whose & Q(state=plan.state_id))


def state_listeners(event: EventType, state_id: int) -> list[Endpoint]:
    return _subscribed(event, Q(state=state_id, plan=None))


def _subscribed(event: EventType, whose: Q) -> list[Endpoint]:
    return [each for each in Endpoint.unscoped.filter(whose, enabled=True) if event in each.events]


def publish(
    event: EventType, endpoints: Sequence[Endpoint], *, plan: Plan | None, page: str, **data: Any
) -> list[Delivery]:
    """Call it in the transaction that made the event true. `page` is its path in the portal."""
    if not endpoints:
        return []
    message = {
        "type": event,
        "timestamp": timezone.now().astimezone(UTC),
        "data": {
            "state": endpoints[0].state.slug,
            "plan": plan and plan.code,
            **data,
            "url": settings.PUBLIC_URL + page,
        },
    }
    body = json.dumps(message, cls=DjangoJSONEncoder, separators=(",", ":"))
    retries = 0 if event == EventType.TEST else len(deliveries.WAITS)
    queued = []
    for endpoint in endpoints:
        queued.append(endpoint.deliveries.create(event=event, body=body, retries_left=retries))
        deliveries.queue(endpoint)
    return queued
