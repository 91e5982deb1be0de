from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("campaigns", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="campaign",
            name="programme_version",
            field=models.PositiveSmallIntegerField(
                default=1, help_text="When the campaign was opened, or last submitted."
            ),
        ),
        migrations.AlterField(
            model_name="recording",
            name="column",
            field=models.PositiveIntegerField(
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(1000),
                ],
                verbose_name="column",
            ),
        ),
        migrations.AlterField(
            model_name="recording",
            name="sampling_hz",
            field=models.DecimalField(
                decimal_places=4,
                max_digits=12,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.001")),
                    django.core.validators.MaxValueValidator(10000000),
                ],
                verbose_name="sampling rate",
            ),
        ),
        migrations.AlterField(
            model_name="run",
            name="frequency_hz",
            field=models.DecimalField(
                decimal_places=3,
                max_digits=7,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.1")),
                    django.core.validators.MaxValueValidator(1000),
                ],
                verbose_name="frequency, Hz",
            ),
        ),
        migrations.AlterField(
            model_name="run",
            name="target_cycles",
            field=models.PositiveBigIntegerField(
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(100000000),
                ],
                verbose_name="cycles to run",
            ),
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("states", models.JSONField()),
                ("standings", models.JSONField()),
                ("deviations", models.JSONField()),
                (
                    "campaign",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="campaigns.campaign",
                    ),
                ),
            ],
        ),
    ]
