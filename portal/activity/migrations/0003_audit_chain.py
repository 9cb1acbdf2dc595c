import django.db.models.deletion
import django.db.models.manager
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_token_collections"),
        ("activity", "0002_reminders_and_calendar_keys"),
    ]

    operations = [
        migrations.CreateModel(
            name="AuditLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveBigIntegerField()),
                ("email", models.CharField(blank=True, max_length=254)),
                ("format", models.PositiveSmallIntegerField(default=1)),
                ("digest", models.CharField(max_length=64)),
            ],
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddIndex(
            model_name="auditevent",
            index=models.Index(fields=["state", "at"], name="activity_au_state_i_f70e90_idx"),
        ),
        migrations.AddIndex(
            model_name="auditevent",
            index=models.Index(fields=["state", "verb"], name="activity_au_state_i_ac1e5c_idx"),
        ),
        migrations.AddField(
            model_name="auditlink",
            name="event",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="link",
                to="activity.auditevent",
            ),
        ),
        migrations.AddField(
            model_name="auditlink",
            name="state",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.state",
            ),
        ),
        migrations.AddConstraint(
            model_name="auditlink",
            constraint=models.UniqueConstraint(fields=("state", "number"), name="one_audit_chain"),
        ),
    ]
