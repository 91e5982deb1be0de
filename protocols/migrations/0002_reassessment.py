import django.db.models.deletion
from django.db import migrations, models

import calculations.models


class Migration(migrations.Migration):
    dependencies = [
        ("protocols", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Reassessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "versions",
                    models.CharField(
                        help_text="A hash of the versions that judged.", max_length=64
                    ),
                ),
                (
                    "verdict",
                    models.CharField(
                        choices=calculations.models.verdict_choices,
                        max_length=20,
                        verbose_name="verdict today",
                    ),
                ),
                (
                    "differences",
                    models.JSONField(help_text="Findings, or null if there are none.", null=True),
                ),
                (
                    "protocol",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reassessment",
                        to="protocols.protocol",
                    ),
                ),
            ],
            options={
                "verbose_name": "affected protocol",
            },
        ),
    ]
