"""Named locks among a site's processes. PostgreSQL frees one as soon as its holder dies."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition

from django.db import connection

# Advisory locks with two keys never collide with the writer's, which has one.
NAMESPACE = 1

# With SQLite there is one process, so its threads are all that must take turns.
_held: set[str] = set()
_released = Condition()


@contextmanager
def exclusive(name: str, *, wait: bool) -> Iterator[bool]:
    """Hold the lock, and yield True. Without `wait`, yield False if somebody else has it."""
    if not _acquire(name, wait=wait):
        yield False
        return
    try:
        yield True
    finally:
        _release(name)


def _acquire(name: str, *, wait: bool) -> bool:
    if connection.vendor == "postgresql":
        return _call("pg_advisory_lock" if wait else "pg_try_advisory_lock", name) is not False
    with _released:
        is_free = _released.wait_for(lambda: name not in _held, None if wait else 0)
        _held.add(name)
        return is_free


def _release(name: str) -> None:
    if connection.vendor == "postgresql":
        _call("pg_advisory_unlock", name)
    else:
        with _released:
            _held.discard(name)
            _released.notify_all()


def _call(function: str, name: str) -> object:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, hashtext(%s))", [NAMESPACE, name])
        return cursor.fetchone()[0]
