"""Each role's messages, and how the person has chosen to get them."""

from django.db.models import Count, QuerySet

from portal.accounts.models import Membership
from portal.activity import topics
from portal.activity.models import InboxMessage, MailPreference
from portal.activity.topics import Delivery, Topic

# The header shows "99+" beyond this, and so never counts further.
MOST_COUNTED = 99


def unread(membership: Membership) -> QuerySet[InboxMessage]:
    return InboxMessage.visible_to(membership).filter(read_at=None)


def unread_counts(memberships: list[Membership]) -> dict[int, int]:
    """Return how many unread messages each of one person's roles has, by its id."""
    waiting = InboxMessage.unscoped.filter(member__in=memberships, read_at=None)
    return dict(waiting.values_list("member").annotate(Count("pk")))


def preferences_of(membership: Membership) -> dict[Topic, Delivery]:
    chosen = dict(MailPreference.visible_to(membership).values_list("topic", "delivery"))
    return {
        topic: Delivery(chosen.get(topic, Delivery.AT_ONCE))
        for topic in topics.topics_for(membership)
    }


def file(
    members: list[Membership], subject: str, url: str, text: str, topic: Topic | None
) -> list[Membership]:
    """Put a message in each role's inbox, and return the roles that get it by e-mail at once."""
    route = topics.route_of(url)
    topic_for = {
        member: topic or topics.topic_of(route, for_state=member.is_state) for member in members
    }
    optional = [member for member in topic_for if topic_for[member] not in topics.REQUIRED]
    chosen = {
        (row.member_id, row.topic): row.delivery
        for row in MailPreference.unscoped.filter(member__in=optional)
    }
    delivery = {m: chosen.get((m.pk, topic_for[m]), Delivery.AT_ONCE) for m in topic_for}
    at_once = [member for member in delivery if delivery[member] == Delivery.AT_ONCE]
    mailed = {member.person_id for member in at_once}
    InboxMessage.unscoped.bulk_create(
        InboxMessage(
            member=member,
            topic=topic_for[member],
            subject=subject,
            text=text,
            url=url,
            awaits_digest=delivery[member] == Delivery.DIGEST and member.person_id not in mailed,
        )
        for member in topic_for
    )
    return at_once
