"""Note in each stored submission what its protocol says was tested."""

from typing import Any

from django.db import migrations


def extract(apps: Any, schema_editor: Any) -> None:
    for submission in apps.get_model("campaigns", "Submission").objects.all():
        protocols = apps.get_model("protocols", "Protocol").objects.filter(
            campaign=submission.campaign_id, lead=None, release=None
        )
        if protocol := protocols.order_by("pk").last():
            submission.subject = protocol.data["contents"]["subject"]
            del submission.subject["serials"]
            submission.save()


class Migration(migrations.Migration):
    dependencies = [("campaigns", "0004_evidence"), ("protocols", "0005_evidence")]

    operations = [migrations.RunPython(extract, migrations.RunPython.noop)]
