import django.db.models.deletion
import django.db.models.manager
import django.utils.timezone
from django.db import migrations, models

from sanctions.ledger import append_only


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("attachments", "0001_initial"),
        ("corrective_actions", "0001_initial"),
        ("rulebooks", "0002_holidays_and_letterhead"),
    ]

    operations = [
        migrations.CreateModel(
            name="Assessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("stored", models.JSONField()),
                ("reason", models.TextField(blank=True)),
                ("declined", models.BooleanField(default=False)),
                (
                    "approved_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.member",
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.member",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Sanction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("rule", models.CharField(blank=True, max_length=100)),
                ("period", models.CharField(blank=True, max_length=7)),
                ("title", models.CharField(max_length=150)),
                ("clause", models.TextField()),
                (
                    "nature",
                    models.CharField(
                        choices=[
                            ("penalty", "Penalty"),
                            ("withhold", "Withhold"),
                            ("non_monetary", "No money"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("proposed", "Waiting for approval"),
                            ("declined", "Not approved"),
                            ("assessed", "Assessed"),
                            ("disputed", "Disputed"),
                            ("settled", "Settled"),
                            ("waived", "Waived"),
                            ("reversed", "Reversed"),
                            ("refunded", "Refunded"),
                            ("lifted", "Lifted"),
                        ],
                        default="proposed",
                        max_length=10,
                    ),
                ),
                ("intervention", models.CharField(max_length=40)),
                ("issue", models.CharField(max_length=40)),
                ("reinvestable", models.BooleanField(default=False)),
                ("applied_on", models.DateField()),
                ("assessed_at", models.DateTimeField(null=True)),
                ("assessed_on", models.DateField(null=True)),
                ("dispute_by", models.DateField(null=True)),
                ("decision_due", models.DateField(null=True)),
                ("complied_in", models.CharField(blank=True, max_length=7)),
                ("remediated_on", models.DateField(null=True)),
                (
                    "assessment",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.assessment",
                    ),
                ),
                (
                    "cap",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="corrective_actions.cap",
                    ),
                ),
                (
                    "pending",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.assessment",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="accounts.plan"
                    ),
                ),
                (
                    "rulebook",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rulebooks.rulebookversion",
                    ),
                ),
            ],
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("verb", models.CharField(max_length=30)),
                ("title", models.CharField(max_length=200)),
                ("text", models.TextField(blank=True)),
                ("state_only", models.BooleanField(default=False)),
                ("letter", models.CharField(blank=True, max_length=200)),
                (
                    "assessment",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.assessment",
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.member",
                    ),
                ),
                (
                    "documents",
                    models.ManyToManyField(related_name="+", to="attachments.attachment"),
                ),
                (
                    "sanction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="ledger.sanction",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("penalty", "Penalty"),
                            ("offset", "Offset"),
                            ("withhold", "Withhold"),
                            ("withhold_return", "Withhold returned"),
                            ("refund", "Refund"),
                            ("deduction", "Kept from capitation"),
                            ("collection", "Collection"),
                            ("payout", "Payout"),
                            ("reinvestment", "Reinvestment"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("assessed", "Assessed"),
                            ("adjusted", "Adjustment"),
                            ("reduced", "Reduced"),
                            ("waived", "Waived"),
                            ("reversed", "Reversed"),
                            ("recorded", "Recorded"),
                            ("canceled", "Canceled"),
                        ],
                        max_length=10,
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15)),
                ("booked_on", models.DateField()),
                ("paid_on", models.DateField(null=True)),
                ("reference", models.CharField(blank=True, max_length=100)),
                (
                    "cancels",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.entry",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="accounts.plan"
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="ledger.event",
                    ),
                ),
                (
                    "sanction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="ledger.sanction",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddField(
            model_name="assessment",
            name="sanction",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="assessments",
                to="ledger.sanction",
            ),
        ),
        migrations.CreateModel(
            name="Trial",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField()),
                ("period", models.CharField(max_length=7)),
                (
                    "status",
                    models.CharField(
                        choices=[("running", "Working"), ("done", "Done"), ("failed", "Failed")],
                        default="running",
                        max_length=10,
                    ),
                ),
                ("report", models.JSONField(null=True)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "against",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rulebooks.rulebookversion",
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.member",
                    ),
                ),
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
                "abstract": False,
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Estimate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stored", models.JSONField()),
                ("rule", models.CharField(max_length=100)),
                ("period", models.CharField(max_length=7)),
                ("title", models.CharField(max_length=150)),
                ("as_of", models.DateField()),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15, null=True)),
                ("blocked", models.TextField(blank=True)),
                ("running", models.BooleanField()),
                ("obstacle", models.TextField(blank=True)),
                ("ready", models.BooleanField()),
                ("notable", models.BooleanField()),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="accounts.plan"
                    ),
                ),
                (
                    "rulebook",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rulebooks.rulebookversion",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("plan", "rule", "period"), name="one_estimate")
                ],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddConstraint(
            model_name="sanction",
            constraint=models.UniqueConstraint(
                condition=models.Q(("rule", ""), _negated=True),
                fields=("plan", "rule", "period"),
                name="one_sanction",
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount", 0), _negated=True), name="moves_money"
            ),
        ),
        migrations.AddConstraint(
            model_name="assessment",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("approved_by", models.F("by")), _negated=True),
                    ("approved_by__isnull", True),
                    _connector="OR",
                ),
                name="another_reviewer_approves",
            ),
        ),
        migrations.RunPython(
            lambda apps, editor: append_only.install(editor.connection),
            lambda apps, editor: append_only.remove(editor.connection),
        ),
    ]
