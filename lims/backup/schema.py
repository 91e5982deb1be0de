"""The tables as a set of migrations left them, whatever the models have become since."""

from collections.abc import Iterable
from typing import Any

from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model

Key = tuple[str, str]
Models = dict[str, type[Model]]


def applied() -> list[Key]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def first_unknown(keys: Iterable[Key]) -> str | None:
    """Name a migration among these that this release does not have."""
    on_disk = MigrationLoader(None).disk_migrations
    squashed = {key for migration in on_disk.values() for key in migration.replaces}
    return min((".".join(key) for key in set(keys) - on_disk.keys() - squashed), default=None)


def present_models() -> Models:
    """Return the models of the database as it stands, by table."""
    state = ProjectState()
    for migration in _recorded_plan(MigrationExecutor(connection)):
        migration.mutate_state(state, preserve=False)
    return _by_table(state)


def build(keys: Iterable[Key]) -> Models:
    """Apply just these migrations to an empty database, and return its models by table."""
    recorder = MigrationRecorder(connection)
    # Django chooses between a squashed migration and its parts by what is recorded.
    for key in keys:
        recorder.record_applied(*key)
    executor = MigrationExecutor(connection)
    recorder.flush()
    state = ProjectState()
    # Rendered once here, the models are then only amended by each operation.
    _ = state.apps
    for migration in _recorded_plan(executor):
        state = executor.apply_migration(state, migration)
        _settle()
    return _by_table(state)


def bring_up_to_date() -> None:
    call_command(_MigrateInTransaction(), verbosity=0, interactive=False, skip_checks=True)


def drop(tables: Iterable[str]) -> None:
    cascade = "CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in tables:
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} {cascade}")


class _MigrateInTransaction(migrate.Command):
    def migration_progress_callback(self, *args: Any, **kwargs: Any) -> None:
        _settle()


def _settle() -> None:
    """Do what a commit would: PostgreSQL alters no table that has foreign keys still to check."""
    if connection.vendor == "postgresql":
        connection.check_constraints()


def _recorded_plan(executor: MigrationExecutor) -> list[Migration]:
    loader = executor.loader
    return [
        migration
        for migration, _ in executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
        if (migration.app_label, migration.name) in loader.applied_migrations
    ]


def _by_table(state: ProjectState) -> Models:
    state.clear_delayed_apps_cache()
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.can_migrate(connection)}
