"""Copying the SQLite database before an upgrade, so that the upgrade can be undone."""

import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection
from django.utils import timezone

from lims.backup import BackupError, schema
from lims.backup.new_file import new_file


def copy_before_migrating() -> Path | None:
    """Copy an SQLite database that is about to be migrated, and return where to.

    A plain copy, not an archive: the earlier release can use it as it is, and the stored files,
    which never change, are not doubled at each upgrade.
    """
    if connection.vendor != "sqlite" or not schema.applied() or not schema.is_behind():
        return None
    name = f"before-upgrade-{timezone.now():%Y%m%dT%H%M%SZ}.sqlite3"
    path = Path(settings.DATA_FOLDER, "backups", name)
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        with new_file(path) as draft, closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
    except (BackupError, OSError, sqlite3.Error) as error:
        message = f"The database could not be backed up, so it was not migrated: {error}"
        raise CommandError(message) from error
    return path
