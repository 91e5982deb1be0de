import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import calculations.models
import campaigns.models.recordings


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("calculations", "0001_initial"),
        ("equipment", "0001_initial"),
        ("lims", "0001_initial"),
        ("specimens", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Campaign",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("programme", models.CharField(max_length=40, verbose_name="kind of test")),
                (
                    "language",
                    models.CharField(max_length=10, verbose_name="language of the protocol"),
                ),
                ("sample_size", models.PositiveIntegerField(verbose_name="specimens required")),
                (
                    "retest_size",
                    models.PositiveIntegerField(
                        null=True, verbose_name="specimens drawn for the retest"
                    ),
                ),
                (
                    "agreement",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="agreement on the sample's size"
                    ),
                ),
                (
                    "stock",
                    models.JSONField(
                        blank=True, default=list, help_text="Other batches to draw from."
                    ),
                ),
                (
                    "basis",
                    models.JSONField(
                        blank=True, default=dict, help_text="An earlier test's values."
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "In progress"),
                            ("returned", "Returned"),
                            ("submitted", "Being signed"),
                            ("issued", "Protocol issued"),
                            ("withdrawn", "Protocol withdrawn"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="open",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                (
                    "verdict",
                    models.CharField(
                        blank=True,
                        choices=calculations.models.verdict_choices,
                        max_length=20,
                        verbose_name="verdict",
                    ),
                ),
                (
                    "remark",
                    models.TextField(
                        blank=True, help_text="Why it was last returned or cancelled."
                    ),
                ),
                (
                    "deviation_reason",
                    models.TextField(blank=True, verbose_name="reason for the deviations"),
                ),
                (
                    "amendment_reason",
                    models.TextField(blank=True, verbose_name="reason for the amendment"),
                ),
                (
                    "batch_digest",
                    models.CharField(blank=True, help_text="As it was submitted.", max_length=64),
                ),
                (
                    "protocol_number",
                    models.CharField(blank=True, help_text="As last issued.", max_length=30),
                ),
                ("approved_values", models.JSONField(null=True)),
                (
                    "opened_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="started"),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="campaigns",
                        to="specimens.batch",
                        verbose_name="batch",
                    ),
                ),
                (
                    "opened_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="specimens.revision",
                        verbose_name="drawing revision",
                    ),
                ),
            ],
            options={
                "verbose_name": "campaign",
            },
        ),
        migrations.CreateModel(
            name="Cure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("cause", models.TextField(verbose_name="cause")),
                ("remedy", models.TextField(verbose_name="what was done about it")),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "campaign",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cure",
                        to="campaigns.campaign",
                        verbose_name="campaign",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "end of a suspension",
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("undecided", "No decision yet"),
                            ("accepted", "Accepted"),
                            ("held", "On hold"),
                            ("rejected", "Rejected"),
                        ],
                        max_length=20,
                        verbose_name="decision",
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("decided_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="specimens.batch",
                    ),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.campaign",
                        verbose_name="campaign",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "decision",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Evaluation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("step", models.CharField(max_length=40)),
                (
                    "calculation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="evaluation",
                        to="calculations.calculation",
                    ),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="evaluations",
                        to="campaigns.campaign",
                        verbose_name="campaign",
                    ),
                ),
                (
                    "specimen",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="evaluations",
                        to="specimens.specimen",
                    ),
                ),
            ],
            options={
                "verbose_name": "calculation requested",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Measurement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("step", models.CharField(max_length=40)),
                ("version", models.PositiveIntegerField(verbose_name="version")),
                ("readings", models.JSONField()),
                ("measured_on", models.DateField(verbose_name="date of measurement")),
                ("reason", models.TextField(blank=True)),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "shared_from",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.measurement",
                        verbose_name="taken from",
                    ),
                ),
                (
                    "specimen",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="specimens.specimen",
                    ),
                ),
            ],
            options={
                "verbose_name": "measurement",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="InstrumentUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("need", models.CharField(max_length=40)),
                ("used_on", models.DateField(verbose_name="date of measurement")),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="equipment.equipment",
                        verbose_name="equipment",
                    ),
                ),
                (
                    "measurement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="campaigns.measurement",
                    ),
                ),
            ],
            options={
                "verbose_name": "instrument used",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "sample",
                    models.PositiveSmallIntegerField(
                        default=1, help_text="2 in a retest.", verbose_name="sample"
                    ),
                ),
                (
                    "place",
                    models.PositiveIntegerField(
                        help_text="In the order of its draw, or of its choice."
                    ),
                ),
                (
                    "is_dropped",
                    models.BooleanField(default=False, verbose_name="taken out untested"),
                ),
                (
                    "outcome",
                    models.CharField(blank=True, help_text="As its protocol ruled.", max_length=20),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="members",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "specimen",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="specimens.specimen",
                        verbose_name="specimen",
                    ),
                ),
            ],
            options={
                "verbose_name": "specimen under test",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Recording",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[("pending", "Waiting"), ("done", "Done"), ("failed", "Failed")],
                        db_index=True,
                        default="pending",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("error", models.TextField(blank=True, verbose_name="error")),
                (
                    "requested_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="requested"
                    ),
                ),
                ("conditions", models.JSONField()),
                (
                    "quantity",
                    models.CharField(
                        choices=campaigns.models.recordings.quantity_choices,
                        max_length=20,
                        verbose_name="quantity",
                    ),
                ),
                ("column", models.PositiveIntegerField(null=True, verbose_name="column")),
                (
                    "sampling_hz",
                    models.DecimalField(
                        decimal_places=4, max_digits=12, verbose_name="sampling rate"
                    ),
                ),
                ("progress_percent", models.PositiveSmallIntegerField(default=0)),
                ("counted", models.JSONField(null=True)),
                ("refusal", models.JSONField(null=True)),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recordings",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="lims.storedfile",
                        verbose_name="file",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "measured record",
            },
        ),
        migrations.CreateModel(
            name="RigMinute",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("minute", models.DateTimeField()),
                ("is_running", models.BooleanField()),
                ("first_at", models.DateTimeField()),
                ("last_at", models.DateTimeField()),
                ("lowest_counter", models.PositiveBigIntegerField()),
                ("highest_counter", models.PositiveBigIntegerField()),
                ("spans", models.JSONField(default=dict)),
                ("reason", models.CharField(blank=True, max_length=200)),
                (
                    "rig",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="minutes",
                        to="equipment.equipment",
                    ),
                ),
            ],
            options={
                "ordering": ["minute", "last_at"],
            },
        ),
        migrations.CreateModel(
            name="RigToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="created"),
                ),
                ("is_revoked", models.BooleanField(default=False, verbose_name="revoked")),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rig",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to="equipment.equipment",
                    ),
                ),
            ],
            options={
                "verbose_name": "controller's token",
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("step", models.CharField(max_length=40)),
                ("drive", models.CharField(max_length=40, verbose_name="control")),
                (
                    "frequency_hz",
                    models.DecimalField(
                        decimal_places=3, max_digits=7, verbose_name="frequency, Hz"
                    ),
                ),
                ("target_cycles", models.PositiveBigIntegerField(verbose_name="cycles to run")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("booked", "Booked"),
                            ("running", "Running"),
                            ("paused", "Paused"),
                            ("ended", "Ended"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="booked",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("starts_at", models.DateTimeField(verbose_name="start")),
                ("ends_at", models.DateTimeField(verbose_name="finish")),
                (
                    "strays",
                    models.JSONField(blank=True, default=list, help_text="As reported by its end."),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "rig",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="equipment.equipment",
                        verbose_name="rig",
                    ),
                ),
            ],
            options={
                "verbose_name": "run",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Mount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "specimen",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mounts",
                        to="specimens.specimen",
                        verbose_name="specimen",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mounts",
                        to="campaigns.run",
                    ),
                ),
            ],
            options={
                "verbose_name": "specimen on the rig",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="RunEntry",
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
                            ("start", "Start"),
                            ("reading", "Counter reading"),
                            ("pause", "Pause"),
                            ("resume", "Resumption"),
                            ("fracture", "Fracture"),
                            ("end", "End"),
                        ],
                        max_length=20,
                        verbose_name="entry",
                    ),
                ),
                ("at", models.DateTimeField(verbose_name="time")),
                ("counter", models.PositiveBigIntegerField(verbose_name="counter")),
                (
                    "frequency_hz",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=7,
                        null=True,
                        verbose_name="frequency, Hz",
                    ),
                ),
                (
                    "readings",
                    models.JSONField(blank=True, default=dict, help_text="By the specimen's key."),
                ),
                (
                    "fracture_kind",
                    models.CharField(blank=True, max_length=40, verbose_name="kind of fracture"),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                ("is_struck", models.BooleanField(default=False, verbose_name="struck out")),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="campaigns.run",
                    ),
                ),
                (
                    "specimen",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="specimens.specimen",
                        verbose_name="specimen",
                    ),
                ),
                (
                    "struck_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "log entry",
                "ordering": ["at", "counter", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Draw",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sample", models.PositiveSmallIntegerField(verbose_name="sample")),
                ("size", models.PositiveIntegerField(verbose_name="specimens drawn")),
                ("pool_size", models.PositiveIntegerField(verbose_name="out of")),
                ("seed", models.CharField(max_length=32, verbose_name="seed")),
                ("drawn_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="draws",
                        to="campaigns.campaign",
                    ),
                ),
                (
                    "drawn_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "random draw",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(fields=("campaign", "sample"), name="one_draw_a_sample")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="measurement",
            constraint=models.UniqueConstraint(
                fields=("campaign", "step", "specimen", "version"), name="one_of_each_version"
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(
                fields=("campaign", "specimen"), name="once_in_a_campaign"
            ),
        ),
        migrations.AddConstraint(
            model_name="rigminute",
            constraint=models.UniqueConstraint(
                fields=("rig", "minute", "is_running"), name="one_row_a_minute"
            ),
        ),
        migrations.AddConstraint(
            model_name="mount",
            constraint=models.UniqueConstraint(fields=("run", "specimen"), name="once_in_a_run"),
        ),
    ]
