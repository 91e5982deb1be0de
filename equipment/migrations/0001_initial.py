import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("lims", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Equipment",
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
                        choices=[("rig", "Fatigue rig"), ("instrument", "Instrument or press")],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("model", models.CharField(max_length=120, verbose_name="type and make")),
                (
                    "serial_number",
                    models.CharField(blank=True, max_length=60, verbose_name="serial number"),
                ),
                (
                    "inventory_number",
                    models.CharField(blank=True, max_length=60, verbose_name="inventory number"),
                ),
                (
                    "positions",
                    models.PositiveIntegerField(default=1, verbose_name="specimens held at once"),
                ),
                ("ranges", models.JSONField(default=list)),
                ("in_service", models.BooleanField(default=True, verbose_name="in service")),
            ],
            options={
                "verbose_name": "equipment",
            },
        ),
        migrations.CreateModel(
            name="Certificate",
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
                            ("attestation", "Attestation"),
                            ("verification", "Verification"),
                            ("calibration", "Calibration"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("number", models.CharField(max_length=100, verbose_name="number")),
                ("issuer", models.CharField(blank=True, max_length=200, verbose_name="issued by")),
                ("issued_on", models.DateField(verbose_name="date of issue")),
                ("valid_until", models.DateField(verbose_name="last day of validity")),
                ("is_annulled", models.BooleanField(default=False, verbose_name="annulled")),
                (
                    "scan",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="lims.storedfile",
                        verbose_name="scan",
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificates",
                        to="equipment.equipment",
                    ),
                ),
            ],
            options={
                "verbose_name": "certificate",
                "ordering": ["-issued_on", "-pk"],
            },
        ),
    ]
