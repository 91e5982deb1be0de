"""Making sure that a restore has nothing to destroy."""

import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from lims.backup import BackupError, files, schema, secrets
from lims.models import TrailEntry

# Every record has an entry, so where there is no entry there is no laboratory.
TRAIL = TrailEntry._meta.db_table


def require_vacant_database() -> list[str]:
    """Refuse a database that is in use. Return the unused tables that `serve` made in it."""
    tables = connection.introspection.table_names()
    if TRAIL in tables and TrailEntry.objects.exists():
        raise BackupError("The database already holds a laboratory. Restore into an empty one.")
    if tables:
        own = {*schema.present_models(), MigrationRecorder.Migration._meta.db_table}
        if foreign := set(tables) - own:
            raise BackupError(
                f"The database has a table that is not this release's ({min(foreign)}). "
                "Restore into an empty one."
            )
    return tables


def require_vacant_folder(*, was_served: bool) -> None:
    # `serve` makes a session key before there is any laboratory.
    kept = secrets.stored() - ({secrets.SESSION_KEY} if was_served else set())
    if kept or _has_trail(settings.DATA_FOLDER / "ressora.sqlite3"):
        raise BackupError(
            f"{settings.DATA_FOLDER} already holds a laboratory's database or secrets. "
            "Name an empty folder in RESSORA_DATA."
        )
    if name := next(files.stored(), None):
        raise BackupError(
            f"The file store already holds a laboratory's files ({name}). "
            "Restore into an empty one."
        )


def _has_trail(database: Path) -> bool:
    """Return whether the folder's SQLite file holds a laboratory, despite DATABASE_URL."""
    if not database.exists() or str(database) == connection.settings_dict["NAME"]:
        return False
    with closing(sqlite3.connect(database)) as other:
        has_table = other.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [TRAIL]).fetchone()
        return bool(has_table and other.execute(f"SELECT 1 FROM {TRAIL}").fetchone())
