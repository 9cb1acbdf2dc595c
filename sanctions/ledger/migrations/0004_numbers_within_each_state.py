from decimal import Decimal
from typing import Any

from django.db import migrations, models


def only_pays(calculation: dict[str, Any]) -> bool:
    lines = [(line["kind"], Decimal(line["amount"])) for line in calculation.get("lines", [])]
    pays = any(kind == "incentive" and amount > 0 for kind, amount in lines)
    return pays and all(amount >= 0 for _, amount in lines)


def keep_issued_numbers(apps: Any, schema_editor: Any) -> None:
    """Letters have cited these by their ids, so each keeps its id as its number."""
    sanctions = apps.get_model("ledger", "Sanction")._default_manager.using(
        schema_editor.connection.alias
    )
    sanctions.update(number=models.F("pk"))
    for sanction in list(sanctions.select_related("assessment")):
        assessment = sanction.assessment or sanction.assessments.order_by("pk").last()
        if assessment and only_pays(assessment.stored):
            sanctions.filter(pk=sanction.pk).update(is_incentive=True)


class Migration(migrations.Migration):
    dependencies = [("ledger", "0003_incentives_and_wider_periods")]

    operations = [
        migrations.AlterField(
            "sanction",
            "nature",
            models.CharField(
                choices=[
                    ("penalty", "Penalty"),
                    ("withhold", "Withhold"),
                    ("non_monetary", "Non-monetary"),
                ],
                max_length=12,
            ),
        ),
        migrations.AddField("sanction", "pay_by", models.DateField(null=True)),
        migrations.AddField("sanction", "is_incentive", models.BooleanField(default=False)),
        migrations.AddField(
            "sanction",
            "number",
            models.PositiveBigIntegerField(default=0, editable=False),
            preserve_default=False,
        ),
        migrations.RunPython(keep_issued_numbers, migrations.RunPython.noop),
    ]
