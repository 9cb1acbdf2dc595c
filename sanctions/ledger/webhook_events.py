"""Tell webhooks of each step in a sanction's history. A plan never hears of a mere proposal."""

from typing import Any

from portal.webhooks import events
from portal.webhooks.models import EventType
from sanctions.ledger.models import Event

_BY_VERB = {"intent_sent": EventType.SANCTION_INTENT_SENT, "assessed": EventType.SANCTION_ASSESSED}


def event_saved(instance: Event, created: bool, **_: Any) -> None:
    if not created:
        return
    sanction, event = instance.sanction, _BY_VERB.get(instance.verb, EventType.SANCTION_CHANGED)
    # As in `Sanction.seen_by_plan`, but of the copy in hand: the step saves it afterwards.
    plan_knows = bool(sanction.assessed_on or sanction.notified_on)
    events.publish(
        event,
        events.listeners(event, sanction.plan, plan_may_see=plan_knows and not instance.state_only),
        plan=sanction.plan,
        page=sanction.get_absolute_url(),
        id=sanction.pk,
        step=instance.verb,
    )
