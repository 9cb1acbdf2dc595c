from django.urls import reverse

from portal.activity.models import AuditEvent, InboxMessage
from portal.activity.notifications import mail


def examples(world):
    event = AuditEvent.unscoped.filter(state=world.state).first()
    officer = world.member("compliance")
    mail.tell([officer], "The state has published its rulebook", reverse("rulebook"))
    message = {"pk": InboxMessage.visible_to(officer).latest("pk").pk}
    of_message = ("inbox-open", "inbox-mark", "api-inbox-detail", "api-inbox-read")
    return {
        "api-audit_events-detail": {"pk": event.pk},
        **dict.fromkeys([*of_message, "api-inbox-unread"], message),
    }
