"""Sending the daily mail. It runs apart from all other work, so a failing server delays none."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from smtplib import SMTPServerDisconnected
from threading import Lock, Thread
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import connection
from django.db.models import Q
from django.utils import timezone

from lims.jobs.locks import exclusive
from lims.models import Laboratory, User
from overview.models import Notice

FROM_HOUR = 7
RETRY_AFTER = timedelta(minutes=15)

logger = logging.getLogger(__name__)
_sending = Lock()


def send_in_background(**kwargs: Any) -> Thread | None:
    """Start sending what is due, unless no server is set or the last round is still at it."""
    if not settings.EMAIL_HOST or not _sending.acquire(blocking=False):
        return None
    thread = Thread(target=_send_alone, name="notices", daemon=True)
    thread.start()
    return thread


def _send_alone() -> None:
    try:
        with exclusive("notices", wait=False) as is_alone:
            if is_alone:
                send_due()
    except Exception:
        logger.exception("The daily notices failed and will be tried again")
    finally:
        _sending.release()
        connection.close()


def send_due() -> None:
    """Mail everybody who has an address and has not had today's notice."""
    if (laboratory := Laboratory.objects.first()) is None:
        return
    with timezone.override(laboratory.zone):
        now = timezone.localtime()
        if now.hour < FROM_HOUR:
            return
        settled = Notice.objects.filter(
            Q(error="") | Q(tried_at__gt=now - RETRY_AFTER), day=now.date()
        )
        people = User.objects.filter(is_active=True).exclude(email="")
        for user in list(people.exclude(pk__in=settled.values("user")).order_by("pk")):
            try:
                _send(user, laboratory, now.date())
            except Exception as error:
                logger.warning("The notice to %s was not sent: %r", user.username, error)
                _note(user, now.date(), error=str(error) or type(error).__name__)


def _send(user: User, laboratory: Laboratory, day: date) -> None:
    """Send the day's mail, if there is anything to say. An error means that it did not go."""
    # Every command loads this module, and the worklists load the PDF libraries.
    from overview.notices.letters import letter_for

    if (letter := letter_for(user, laboratory)) is None:
        _note(user, day)
        return
    headers = {"Auto-Submitted": "auto-generated"}
    message = EmailMessage(letter.subject, letter.body, to=[user.email], headers=headers)
    server = get_connection()
    server.open()
    try:
        # Noted first, so that a process that dies now does not send it again when it is back.
        _note(user, day, told=letter.told)
        server.send_messages([message])
    except SMTPServerDisconnected as error:
        logger.warning("The notice to %s may not have arrived: %r", user.username, error)
    finally:
        with suppress(OSError):
            server.close()


def _note(user: User, day: date, *, told: Sequence[str] = (), error: str = "") -> None:
    outcome = {"tried_at": timezone.now(), "told": list(told), "error": error}
    Notice.objects.update_or_create(outcome, user=user, day=day)
