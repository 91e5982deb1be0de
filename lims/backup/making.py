"""Making an archive while people go on working."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from lims.backup import BackupError, files, rows, schema, secrets
from lims.backup.archive import FILES, TABLES, Writer
from lims.backup.manifest import Manifest, Table
from lims.backup.new_file import new_file
from lims.models import StoredFile


class Backup(NamedTuple):
    manifest: Manifest
    files: int
    # Named by a record, but missing from the store or altered there.
    unsound_files: list[str]


def back_up(path: Path) -> Backup:
    if path.resolve().is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise BackupError("The archive cannot be kept among the files that it holds.")
    with new_file(path) as draft, ZipFile(draft, "w") as container:
        writer = Writer(container)
        with _snapshot():
            manifest = _write_database(writer)
            recorded = dict(StoredFile.objects.values_list("path", "sha256").iterator())
        # Files and secrets are written before the rows that need them, and never change.
        # So those of a later moment suit the snapshot, which need not be held for them.
        files.back_up(writer)
        secrets.back_up(writer)
        writer.seal(manifest)
    copied = writer.hashes
    return Backup(
        manifest,
        files=sum(name.startswith(FILES) for name in copied),
        unsound_files=[name for name in recorded if copied.get(FILES + name) != recorded[name]],
    )


@contextmanager
def _snapshot() -> Iterator[None]:
    """Read the whole database as of one moment, and hold up no writer."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        # `atomic` would begin an immediate transaction, which takes the write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.rollback()


def _write_database(writer: Writer) -> Manifest:
    made_at, migrations = timezone.now(), schema.applied()
    if unknown := schema.first_unknown(migrations):
        raise BackupError(
            f"A later release has migrated this database ({unknown}). Back it up with that release."
        )
    models = schema.present_models()
    tables = {name: _write_table(writer, models[name]) for name in sorted(models)}
    return Manifest(made_at=made_at, migrations=migrations, tables=tables)


def _write_table(writer: Writer, model: type[Model]) -> Table:
    writer.add(f"{TABLES}{model._meta.db_table}.jsonl", rows.dump(model))
    return Table(columns=list(rows.fields_of(model)), rows=model._base_manager.count())
