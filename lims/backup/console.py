import signal
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management.base import CommandError
from django.db import DatabaseError

from lims.backup import BackupError


@contextmanager
def failing_cleanly(outcome: str) -> Iterator[None]:
    """Put a failure into words, and let SIGTERM tidy up as Ctrl+C does."""
    previous = signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))
    try:
        yield
    except (BackupError, DatabaseError, OSError, sqlite3.Error) as error:
        raise CommandError(f"{outcome} {error}") from error
    finally:
        signal.signal(signal.SIGTERM, previous)
