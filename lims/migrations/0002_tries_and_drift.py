from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("lims", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="UnfinishedTries",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("job", models.CharField(max_length=80, unique=True)),
                ("count", models.PositiveSmallIntegerField(default=0)),
            ],
        ),
        migrations.AddField(
            model_name="secondfactor",
            name="drift_periods",
            field=models.IntegerField(default=0),
        ),
    ]
