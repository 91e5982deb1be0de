"""Chores that run by the clock, such as sending lost jobs again and tidying up."""

import logging
import time
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from threading import Thread
from typing import NoReturn

from django.contrib.sessions.backends.db import SessionStore
from django.db import close_old_connections
from django.dispatch import Signal
from django.utils import timezone

from lims import jobs
from lims.models import PendingFile, SentForm

INTERVAL = timedelta(seconds=30)
PENDING_FILES_KEPT_FOR = timedelta(days=30)
SENT_FORMS_KEPT_FOR = timedelta(days=7)

logger = logging.getLogger(__name__)

# Sent in every round, for the chores of the floors above.
round_begun = Signal()


def tidy() -> None:
    """Delete what has expired. None of it is a record."""
    SessionStore.clear_expired()
    PendingFile.objects.filter(uploaded_at__lt=timezone.now() - PENDING_FILES_KEPT_FOR).delete()
    SentForm.objects.filter(sent_at__lt=timezone.now() - SENT_FORMS_KEPT_FOR).delete()


def run_forever(interval: timedelta = INTERVAL) -> NoReturn:
    """Send every waiting job now, and from then on those that have waited a whole interval."""
    older_than = timedelta()
    while True:
        _survive(partial(jobs.sweep, older_than))
        _survive(tidy)
        # It logs a receiver's error, and goes on to the next receiver.
        round_begun.send_robust(sender=None)
        older_than = interval
        time.sleep(interval.total_seconds())


def start_embedded() -> None:
    Thread(target=run_forever, name="scheduler", daemon=True).start()


def _survive(chore: Callable[[], None]) -> None:
    try:
        close_old_connections()
        chore()
    except Exception:
        logger.exception("A scheduled task failed and will be tried again")
