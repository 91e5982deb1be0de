import django.utils.timezone
from django.db import migrations, models

import calculations.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Calculation",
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
                ("method", models.CharField(max_length=60, verbose_name="method")),
                ("method_version", models.PositiveSmallIntegerField(verbose_name="version")),
                ("inputs", models.JSONField()),
                ("output", models.JSONField(null=True)),
                (
                    "verdict",
                    models.CharField(
                        blank=True,
                        choices=calculations.models.verdict_choices,
                        max_length=20,
                        verbose_name="verdict",
                    ),
                ),
                ("numbers", models.JSONField(default=dict)),
            ],
            options={
                "verbose_name": "calculation",
            },
        ),
    ]
