"""Give the campaigns that were submitted before `Submission` existed the extract of their snapshot."""

from typing import Any

from django.db import migrations


def extract(apps: Any, schema_editor: Any) -> None:
    campaigns = apps.get_model("campaigns", "Campaign").objects
    for campaign in campaigns.filter(status__in=("submitted", "issued", "withdrawn")):
        protocol = campaign.protocols.filter(lead=None, release=None).latest("pk")
        contents = protocol.data["contents"]
        states: dict[str, list[str]] = {}
        for task in contents["steps"]:
            state = "waived" if task["is_waived"] else "done" if task["result"] else "to_do"
            states.setdefault(task["step"], []).append(state)
        apps.get_model("campaigns", "Submission").objects.create(
            campaign=campaign,
            states=states,
            standings=contents["sampling"]["specimens"],
            deviations=contents["deviations"],
        )


class Migration(migrations.Migration):
    dependencies = [("campaigns", "0002_submission"), ("protocols", "0002_reassessment")]

    operations = [migrations.RunPython(extract, migrations.RunPython.noop)]
