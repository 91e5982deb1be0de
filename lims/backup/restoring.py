"""Turning an archive into a laboratory again: all of it, or nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, transaction

from lims.backup import BackupError, files, rows, schema, secrets, vacancy
from lims.backup.archive import CHECKSUMS, TABLES, Archive
from lims.trail.writing import WRITER_LOCK


def restore(archive: Archive) -> None:
    if unknown := schema.first_unknown(archive.manifest.migrations):
        raise BackupError(
            f"The archive is from a later release: this one has no migration {unknown}."
        )
    secrets.require_none_overridden(archive)
    with _one_transaction():
        unused_tables = vacancy.require_vacant_database()
        _remove_leftovers(archive)
        vacancy.require_vacant_folder(was_served=bool(unused_tables))
        schema.drop(unused_tables)
        _load(archive, schema.build(archive.manifest.migrations))
        # No transaction covers files. The note lets a restore that was killed be run again.
        _note().write_text(_attempt(archive))
        try:
            files.restore(archive)
            secrets.restore(archive)
            # Last, because a data migration may need the files.
            schema.bring_up_to_date()
        except BaseException:
            _remove_leftovers(archive)
            raise
    _note().unlink()


@contextmanager
def _one_transaction() -> Iterator[None]:
    """Open one transaction for the whole restore. A rollback also undoes the new tables."""
    # SQLite changes a schema only with foreign keys off, which it cannot be told in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITER_LOCK])
        yield


def _load(archive: Archive, models: schema.Models) -> None:
    tables = archive.manifest.tables
    expected = {name: set(rows.fields_of(model)) for name, model in models.items()}
    if expected != {name: set(table.columns) for name, table in tables.items()}:
        raise BackupError("The archive's tables are not those that its migrations make.")
    with connection.cursor() as cursor:
        for name, model in models.items():
            # A migration may have put rows here, and the archive has those too.
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
            with archive.open(f"{TABLES}{name}.jsonl") as lines:
                rows.load(model, lines)
            if model._base_manager.count() != tables[name].rows:
                raise BackupError(f"{name} does not have the rows that the manifest counts.")
            if connection.vendor == "postgresql":
                cursor.execute(f"ANALYZE {connection.ops.quote_name(name)}")
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def _remove_leftovers(archive: Archive) -> None:
    """Delete the files and secrets that an unfinished try of this same restore has left."""
    if _note().exists() and _note().read_text() == _attempt(archive):
        files.remove(archive)
        secrets.remove(archive)
        _note().unlink()


def _note() -> Path:
    return Path(settings.DATA_FOLDER, "unfinished-restore")


def _attempt(archive: Archive) -> str:
    database = [connection.settings_dict[key] for key in ("HOST", "PORT", "NAME")]
    return f"{archive.hash(CHECKSUMS)} into {database!a}\n"
