import os
import signal
from pkgutil import iter_modules

from django.db import migrations

from lims import migrations as released


def shout(apps, schema_editor):
    if ending := os.environ.get("END_MIGRATION_WITH"):
        signal.raise_signal(signal.Signals[ending])
    drafts = apps.get_model("lims", "Draft").objects
    # New rows leave PostgreSQL with foreign keys to check when the next migration begins.
    for draft in drafts.all():
        drafts.create(user_id=draft.user_id, key=draft.key.upper(), query=draft.query.upper())


class Migration(migrations.Migration):
    dependencies = [("lims", max(module.name for module in iter_modules(released.__path__)))]
    operations = [migrations.RunPython(shout)]
