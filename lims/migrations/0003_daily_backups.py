import django.core.validators
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lims", "0002_tries_and_drift"),
    ]

    operations = [
        migrations.CreateModel(
            name="DailyBackup",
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
                ("path", models.TextField(blank=True, verbose_name="file")),
                ("made_at", models.DateTimeField(null=True, verbose_name="created")),
                (
                    "size_bytes",
                    models.PositiveBigIntegerField(default=0, verbose_name="size, bytes"),
                ),
                (
                    "unsound_files",
                    models.PositiveIntegerField(default=0, verbose_name="missing or altered files"),
                ),
            ],
            options={
                "verbose_name": "backup",
                "ordering": ["-pk"],
            },
        ),
        migrations.AddField(
            model_name="laboratory",
            name="backup_folder",
            field=models.CharField(
                blank=True,
                default="",
                help_text="A full path on the computer that runs Ressora, best on another disk or a network share. Keep it private: a backup holds the laboratory's secrets.",
                max_length=500,
                verbose_name="folder for backups",
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="backups_kept",
            field=models.PositiveIntegerField(
                default=14,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(1000),
                ],
                verbose_name="daily backups to keep",
            ),
        ),
    ]
