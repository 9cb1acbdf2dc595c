"""The first release kept a job as failed even once the same work had succeeded.

Such a job would now mark sound figures as out of date, and keep them from being made final.
"""

from typing import Any

from django.db import migrations


def clear(apps: Any, editor: Any) -> None:
    jobs = apps.get_model("activity", "Job")._base_manager
    for failed in list(jobs.filter(status="failed").order_by("pk")):
        same = jobs.filter(lane=failed.lane, name=failed.name, arguments=failed.arguments)
        if same.filter(status="done", pk__gt=failed.pk).exists():
            jobs.filter(pk=failed.pk).update(status="done")


class Migration(migrations.Migration):
    dependencies = [("activity", "0004_chain_earlier_events")]
    operations = [migrations.RunPython(clear, migrations.RunPython.noop)]
