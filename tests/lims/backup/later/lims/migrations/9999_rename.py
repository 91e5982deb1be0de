from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("lims", "9998_shout")]
    operations = [
        migrations.RenameField("draft", "query", "typed"),
        migrations.AddField("draft", "visits", models.IntegerField(default=7)),
    ]
