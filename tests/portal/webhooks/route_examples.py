"""For tests/test_every_route.py."""

import json

from portal.webhooks.models import Endpoint

PAGES = ["", "-edit", "-switch", "-remove", "-secret", "-test", "-again"]
ACTIONS = ["detail", "remove", "replace-secret", "test", "send-failed-again"]
OF_A_DELIVERY = [
    "webhook-delivery",
    "api-webhook_deliveries-detail",
    "api-webhook_deliveries-send-again",
]


def examples(world):
    # It is turned off, so that other examples' events send nothing.
    endpoint = Endpoint.unscoped.create(
        state=world.state,
        plan=world.plan,
        name="Ticket system",
        url="https://hooks.example.com/planwatch",
        events=["notice.sent"],
        enabled=False,
    )
    tried = {"at": "2016-12-01T18:00:00+00:00", "status": 500, "error": "", "milliseconds": 40}
    about = {"state": world.state.slug, "plan": "A", "id": 1, "url": "/notices/1/", "step": "sent"}
    body = json.dumps({"type": "notice.sent", "timestamp": tried["at"], "data": about})
    delivery = endpoint.deliveries.create(
        event="notice.sent", body=body, status="failed", next_try_at=None, tries=[tried]
    )
    routes = [*(f"webhook{page}" for page in PAGES), *(f"api-webhooks-{act}" for act in ACTIONS)]
    return {route: {"pk": endpoint.pk} for route in routes} | {
        route: {"pk": delivery.pk} for route in OF_A_DELIVERY
    }
