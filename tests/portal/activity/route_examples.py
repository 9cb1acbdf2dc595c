from portal.activity.models import AuditEvent


def examples(world):
    event = AuditEvent.unscoped.filter(state=world.state).first()
    return {"api-audit_events-detail": {"pk": event.pk}}
