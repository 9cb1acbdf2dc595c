from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("corrective_actions", "0005_numbers_within_each_state")]

    operations = [
        migrations.AddField(
            "finding",
            "source",
            models.CharField(blank=True, db_default="", default="", max_length=250),
        ),
    ]
