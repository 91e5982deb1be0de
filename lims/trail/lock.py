"""The writer's lock, which a transaction holds from its start to its end."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import OperationalError, connection, transaction
from django.utils.translation import gettext as _

WRITER_LOCK = 32208


class BusyError(ValidationError, OperationalError):
    """The lock did not come free in time. Nothing was changed, so it is safe to try again.

    A form shows it like any refusal, and keeps what was typed. A job waits for the next sweep.
    """

    retry_after_s = 5

    def __init__(self) -> None:
        super().__init__(
            _("The server is busy with other work, so nothing was saved. Try again in a moment.")
        )


def is_timeout(error: BaseException) -> bool:
    """Return whether the database gave up waiting for a lock."""
    cause = error.__cause__
    code = getattr(cause, "sqlstate", None) or getattr(cause, "sqlite_errorname", None)
    return isinstance(error, BusyError) or code in ("55P03", "SQLITE_BUSY")


@contextmanager
def locked_transaction() -> Iterator[None]:
    try:
        # SQLite's immediate transactions already take turns, with the timeout of the settings.
        with transaction.atomic():
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute(
                        "SELECT set_config('lock_timeout', %s, true), pg_advisory_xact_lock(%s)",
                        [f"{settings.WRITER_TIMEOUT_S}s", WRITER_LOCK],
                    )
            yield
    except OperationalError as error:
        if is_timeout(error):
            raise BusyError from error
        raise
