from portal.web.lists import Choice, Column, Listing
from portal.webhooks.models import Delivery, EventType


class DeliveryList(Listing):
    title = "Deliveries"
    sort = "-created"
    columns = [
        Column("Event", "event"),
        Column("Message id", "message_id", export_only=True),
        Column("Created", "created_at"),
        Column("Status", "status"),
        Column("Tries", lambda delivery: len(delivery.tries), number=True),
        Column("Last answer", "last_answer", sort=False),
    ]
    event = Choice(choices=EventType.choices)
    status = Choice(choices=Delivery.Status.choices)
