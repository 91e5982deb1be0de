import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import calculations.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("specimens", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Inspection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "standard",
                    models.CharField(
                        choices=calculations.models.standard_choices,
                        max_length=20,
                        verbose_name="standard",
                    ),
                ),
            ],
            options={
                "verbose_name": "inspection",
            },
        ),
        migrations.CreateModel(
            name="Assignment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="offered")),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="specimens.product",
                        verbose_name="product",
                    ),
                ),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assignments",
                        to="inspections.inspection",
                        verbose_name="inspection",
                    ),
                ),
            ],
            options={
                "verbose_name": "inspection of a product",
                "constraints": [
                    models.UniqueConstraint(fields=("inspection", "product"), name="assigned_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Version",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField(verbose_name="version")),
                ("definition", models.JSONField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("discarded", "Discarded"),
                            ("approved", "In force"),
                            ("superseded", "Superseded"),
                        ],
                        default="draft",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                (
                    "authors",
                    models.JSONField(
                        default=list, help_text="Everyone who saved the draft, by id."
                    ),
                ),
                ("edition", models.JSONField(null=True)),
                (
                    "key",
                    models.CharField(
                        blank=True, db_index=True, help_text="Its programme's.", max_length=40
                    ),
                ),
                ("saved_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="inspections.inspection",
                    ),
                ),
            ],
            options={
                "verbose_name": "version of an inspection",
                "ordering": ["-pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status__in", ["draft", "approved"])),
                        fields=("inspection", "status"),
                        name="one_draft_and_one_in_force",
                    )
                ],
            },
        ),
    ]
