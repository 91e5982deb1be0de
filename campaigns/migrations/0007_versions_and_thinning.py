from typing import Any

from django.conf import settings
from django.db import migrations, models
from django.utils import timezone

from lims.models import TrailEntry

REASON = "Two versions had the same number. They are now numbered in the order they were saved."


def renumber_doubles(apps: Any, schema_editor: Any) -> None:
    """Earlier releases could store a version twice if it had no specimen. Both are kept."""
    own = apps.get_model("campaigns", "Measurement").objects.filter(specimen=None)
    counted = own.values("campaign", "step", "version").annotate(count=models.Count("pk"))
    doubled = counted.filter(count__gt=1).order_by().values_list("campaign", "step")
    for campaign, step in sorted(set(doubled)):
        versions = own.filter(campaign=campaign, step=step).order_by("pk")
        for number, measurement in enumerate(versions, start=1):
            if measurement.version != number:
                append_entry(apps.get_model("lims", "TrailEntry"), measurement, number)
                own.filter(pk=measurement.pk).update(version=number)
        # PostgreSQL alters no table that has foreign keys still to check.
        schema_editor.connection.check_constraints([own.model._meta.db_table])


def append_entry(model: Any, measurement: Any, version: int) -> None:
    last = model.objects.latest("number")
    entry = model(
        number=last.number + 1,
        at=timezone.now(),
        record=f"campaigns.measurement:{measurement.pk}",
        subject=f"campaigns.campaign:{measurement.campaign_id}",
        created=False,
        changes={"version": [measurement.version, version]},
        reason=REASON,
    )
    entry.hash = TrailEntry.hash_after(entry, last.hash)
    entry.save(force_insert=True)


class Migration(migrations.Migration):
    dependencies = [
        ("campaigns", "0006_summary"),
        ("equipment", "0002_uncertainty"),
        ("specimens", "0003_customers"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="rigminute",
            name="is_reviewed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="rigminute",
            name="thinned_since",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddIndex(
            model_name="rigminute",
            index=models.Index(
                condition=models.Q(("is_reviewed", False)),
                fields=["minute"],
                name="minutes_to_review",
            ),
        ),
        migrations.RunPython(renumber_doubles, migrations.RunPython.noop),
        migrations.AddConstraint(
            model_name="measurement",
            constraint=models.UniqueConstraint(
                condition=models.Q(("specimen", None)),
                fields=("campaign", "step", "version"),
                name="one_of_each_version_without_specimen",
            ),
        ),
    ]
