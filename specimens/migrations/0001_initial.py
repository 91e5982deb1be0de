import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import calculations.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Product",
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
                (
                    "designation",
                    models.CharField(
                        help_text="The drawing's number.",
                        max_length=100,
                        verbose_name="designation",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "periodic_months",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Where its standard sets no interval.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(240),
                        ],
                        verbose_name="months between periodic tests",
                    ),
                ),
            ],
            options={
                "verbose_name": "product",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("standard", "designation"), name="one_product_a_drawing"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("label", models.CharField(max_length=20, verbose_name="revision")),
                ("drawing", models.JSONField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="specimens.product",
                    ),
                ),
            ],
            options={
                "verbose_name": "drawing revision",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=60, verbose_name="batch number")),
                ("maker", models.CharField(max_length=200, verbose_name="maker")),
                (
                    "maker_location",
                    models.CharField(
                        blank=True,
                        help_text="For a shipping document.",
                        max_length=100,
                        verbose_name="maker's town",
                    ),
                ),
                ("heat", models.CharField(max_length=60, verbose_name="heat")),
                ("size", models.PositiveIntegerField(verbose_name="pieces in the batch")),
                (
                    "made_on",
                    models.DateField(blank=True, null=True, verbose_name="date of manufacture"),
                ),
                (
                    "qc_document",
                    models.CharField(
                        blank=True,
                        help_text="The document or stamp. It may be added later.",
                        max_length=200,
                        verbose_name="maker's QC acceptance",
                    ),
                ),
                (
                    "qc_accepted_on",
                    models.DateField(blank=True, null=True, verbose_name="date of QC acceptance"),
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
                        db_index=True,
                        default="undecided",
                        max_length=20,
                        verbose_name="decision",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="batches",
                        to="specimens.revision",
                        verbose_name="drawing revision",
                    ),
                ),
            ],
            options={
                "verbose_name": "batch",
            },
        ),
        migrations.CreateModel(
            name="Specimen",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("serial", models.CharField(db_index=True, max_length=60, verbose_name="serial")),
                ("folded_serial", models.CharField(editable=False, max_length=60)),
                (
                    "own_heat",
                    models.CharField(
                        blank=True,
                        help_text="Only if it is not the batch's.",
                        max_length=60,
                        verbose_name="heat",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="specimens",
                        to="specimens.batch",
                        verbose_name="batch",
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="specimens",
                        to="specimens.product",
                        verbose_name="product",
                    ),
                ),
            ],
            options={
                "verbose_name": "specimen",
            },
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                fields=("product", "label"), name="one_revision_a_label"
            ),
        ),
        migrations.AddConstraint(
            model_name="specimen",
            constraint=models.UniqueConstraint(
                fields=("product", "folded_serial"), name="one_specimen_a_serial"
            ),
        ),
    ]
