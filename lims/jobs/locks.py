"""Named locks among a site's processes. PostgreSQL frees one as soon as its holder dies."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

# Advisory locks with two keys never collide with the writer's, which has one.
NAMESPACE = 1


@contextmanager
def exclusive(name: str, *, wait: bool) -> Iterator[bool]:
    """Hold the lock, and yield True. Without `wait`, yield False if another process has it."""
    if connection.vendor != "postgresql":
        yield True
    elif _call("pg_advisory_lock" if wait else "pg_try_advisory_lock", name) is False:
        yield False
    else:
        try:
            yield True
        finally:
            _call("pg_advisory_unlock", name)


def _call(function: str, name: str) -> object:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, hashtext(%s))", [NAMESPACE, name])
        return cursor.fetchone()[0]
