from typing import Any

import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models

NUMBERED = ["notice", "cap", "exceptionrequest"]


def keep_issued_numbers(apps: Any, schema_editor: Any) -> None:
    """Letters have cited these by their ids, so each keeps its id as its number."""
    for name in NUMBERED:
        rows = apps.get_model("corrective_actions", name)._default_manager
        rows.using(schema_editor.connection.alias).update(number=models.F("pk"))


class Migration(migrations.Migration):
    dependencies = [("corrective_actions", "0004_wider_periods")]

    operations = [
        migrations.CreateModel(
            name="NumberSeries",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=30)),
                ("last", models.PositiveBigIntegerField()),
                (
                    "state",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.state",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("state", "kind"), name="one_series")
                ]
            },
            managers=[("unscoped", django.db.models.manager.Manager())],
        ),
        migrations.AddField("finding", "section", models.CharField(blank=True, max_length=300)),
        *(
            migrations.AddField(
                name,
                "number",
                models.PositiveBigIntegerField(default=0, editable=False),
                preserve_default=False,
            )
            for name in NUMBERED
        ),
        migrations.RunPython(keep_issued_numbers, migrations.RunPython.noop),
    ]
