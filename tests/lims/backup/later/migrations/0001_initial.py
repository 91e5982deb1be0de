from datetime import time, timedelta
from decimal import Decimal
from uuid import UUID

from django.db import migrations, models


def seed(apps, schema_editor):
    gauges = apps.get_model("later", "Gauge").objects
    values = {
        "step": Decimal("12345678901.2345"),
        "warm_up": timedelta(days=-1, microseconds=1),
        "read_at": time(23, 59, 59, 999_999),
        "drift": 0.1 + 0.2,
    }
    first = gauges.create(id=UUID(int=1), notes=None, **values)
    second = gauges.create(id=UUID(int=2), notes=models.Value(None, models.JSONField()), **values)
    first.spares.add(second)


class Migration(migrations.Migration):
    operations = [
        migrations.CreateModel(
            "Gauge",
            [
                ("id", models.UUIDField(primary_key=True)),
                ("step", models.DecimalField(max_digits=15, decimal_places=4)),
                ("warm_up", models.DurationField()),
                ("read_at", models.TimeField()),
                ("drift", models.FloatField()),
                ("notes", models.JSONField(null=True)),
                ("spares", models.ManyToManyField("later.Gauge")),
            ],
        ),
        migrations.RunPython(seed),
    ]
