"""Link the events that were recorded before there was a chain, and then close both tables."""

from itertools import islice
from typing import Any

from django.db import migrations

from portal.activity import append_only, digests


def chain(apps: Any, editor: Any) -> None:
    events = apps.get_model("activity", "AuditEvent")._base_manager
    links = apps.get_model("activity", "AuditLink")._base_manager
    for state_id in apps.get_model("accounts", "State")._base_manager.values_list("pk", flat=True):
        rows = digests.rows_of(events.filter(state=state_id)).iterator()
        made = digests.links_for(rows, 0, digests.START)
        while batch := list(islice(made, 2000)):
            links.bulk_create(links.model(state_id=state_id, **each) for each in batch)
    append_only.EVENTS.install(editor.connection)
    append_only.LINKS.install(editor.connection)


def unchain(apps: Any, editor: Any) -> None:
    append_only.EVENTS.remove(editor.connection)
    append_only.LINKS.remove(editor.connection)
    apps.get_model("activity", "AuditLink")._base_manager.all().delete()


class Migration(migrations.Migration):
    dependencies = [("activity", "0003_audit_chain")]
    operations = [migrations.RunPython(chain, unchain)]
