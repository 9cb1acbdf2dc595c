from django import template

from portal.accounts.models import Membership
from portal.activity.notifications import inbox, mail

register = template.Library()
register.simple_tag(mail.is_sent, name="mail_is_sent")


@register.filter
def unread_count(membership: Membership) -> str:
    """Return the header's count, or nothing if all is read. It takes one indexed query."""
    count = inbox.unread(membership)[: inbox.MOST_COUNTED + 1].count()
    return f"{inbox.MOST_COUNTED}+" if count > inbox.MOST_COUNTED else str(count or "")
