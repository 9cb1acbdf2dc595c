from django.db.models import Q

from portal.activity import topics
from portal.web.lists import Choice, Column, Day, Listing, Search, Show


class InboxList(Listing):
    title = "Inbox"
    sort = "-received"
    columns = [
        Column("Message", "subject"),
        Column("Details", "text", export_only=True),
        Column("Topic", "topic"),
        Column("Received", "at"),
        Column("Status", lambda message: "Read" if message.read_at else "Unread", sort="read_at"),
    ]
    subject = Search("subject", label="Subject contains")
    topic = Choice()
    status = Show(
        {"unread": ("Unread", Q(read_at=None)), "read": ("Read", Q(read_at__isnull=False))}
    )
    received_from = Day("at__date", "gte")

    def adjust_filters(self) -> None:
        offered = topics.topics_for(self.membership)
        self.filters["topic"].extra["choices"] = [(topic.value, topic.label) for topic in offered]
