"""A later release: it changes a table of this one, and adds an app with other kinds of field."""

LATER = {"DJANGO_SETTINGS_MODULE": "tests.lims.backup.later.settings"}
