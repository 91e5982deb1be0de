import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import calculations.models
import protocols.models.register


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("campaigns", "0001_initial"),
        ("lims", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Authority",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("certificate", models.TextField()),
                ("locked_key", models.TextField(blank=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="created"),
                ),
            ],
            options={
                "verbose_name": "certificate authority",
            },
        ),
        migrations.CreateModel(
            name="Protocol",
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
                ("number", models.CharField(max_length=30, verbose_name="number")),
                ("year", models.PositiveSmallIntegerField()),
                ("sequence", models.PositiveIntegerField()),
                ("amendment", models.PositiveSmallIntegerField(default=0)),
                ("document", models.CharField(max_length=40)),
                (
                    "standard",
                    models.CharField(
                        choices=calculations.models.standard_choices,
                        max_length=20,
                        verbose_name="standard",
                    ),
                ),
                ("kind", models.CharField(max_length=60)),
                ("language", models.CharField(max_length=10)),
                (
                    "verdict",
                    models.CharField(
                        choices=calculations.models.verdict_choices,
                        max_length=20,
                        verbose_name="verdict",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("signing", "Being signed"),
                            ("returned", "Returned"),
                            ("issued", "Issued"),
                            ("superseded", "Superseded"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        db_index=True,
                        default="signing",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                (
                    "remark",
                    models.TextField(blank=True, help_text="Why it was returned or withdrawn."),
                ),
                ("data", models.JSONField()),
                (
                    "verification_code",
                    models.CharField(
                        default=protocols.models.register.new_verification_code,
                        max_length=30,
                        unique=True,
                    ),
                ),
                ("issued_at", models.DateTimeField(null=True, verbose_name="issued")),
                (
                    "amends",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendments",
                        to="protocols.protocol",
                        verbose_name="amends",
                    ),
                ),
                (
                    "campaign",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="protocols",
                        to="campaigns.campaign",
                        verbose_name="campaign",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="lims.storedfile",
                        verbose_name="file",
                    ),
                ),
                (
                    "lead",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="companions",
                        to="protocols.protocol",
                    ),
                ),
                (
                    "release",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.decision",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "protocol",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="SigningKey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("certificate", models.TextField()),
                ("locked_key", models.TextField(blank=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="created"),
                ),
                ("owner_name", models.CharField(max_length=64, verbose_name="full name")),
                (
                    "issuer",
                    models.CharField(blank=True, max_length=200, verbose_name="outside authority"),
                ),
                ("retired_at", models.DateTimeField(null=True, verbose_name="retired")),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signing_keys",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "signing key",
            },
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("technician", "Technician"),
                            ("manager", "QC manager"),
                            ("head", "Head of laboratory"),
                            ("auditor", "Auditor"),
                            ("administrator", "Administrator"),
                        ],
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                ("signed_at", models.DateTimeField(verbose_name="time")),
                (
                    "protocol",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatures",
                        to="protocols.protocol",
                    ),
                ),
                (
                    "key",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="protocols.signingkey",
                    ),
                ),
            ],
            options={
                "verbose_name": "signature",
                "ordering": ["pk"],
            },
        ),
        migrations.AddIndex(
            model_name="protocol",
            index=models.Index(fields=["year", "sequence"], name="protocols_p_year_9f9023_idx"),
        ),
        migrations.AddConstraint(
            model_name="protocol",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "returned"), _negated=True),
                fields=("number",),
                name="one_use_of_a_number",
            ),
        ),
        migrations.AddConstraint(
            model_name="signature",
            constraint=models.UniqueConstraint(
                fields=("protocol", "role"), name="one_signature_a_role"
            ),
        ),
    ]
