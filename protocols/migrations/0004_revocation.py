from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("protocols", "0003_extract_submissions"),
    ]

    operations = [
        migrations.AddField(
            model_name="authority",
            name="revocation_list",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="signingkey",
            name="revoked_from",
            field=models.DateTimeField(null=True, verbose_name="revoked from"),
        ),
    ]
