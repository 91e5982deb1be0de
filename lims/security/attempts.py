"""One lock-out for every place that asks for a password or a code."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from hashlib import sha256
from math import ceil
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from lims.models import Attempts, User

MOST_ATTEMPTS = 5
LOCK_OUT = timedelta(minutes=15)

logger = logging.getLogger(__name__)


def _digest(username: str) -> str:
    """Hash the user name, because people sometimes type their password into that field."""
    return sha256(username.encode(errors="replace")).hexdigest()


@contextmanager
def attempt(username: str, field: str = NON_FIELD_ERRORS) -> Iterator[None]:
    """Count one try at a password or code. The block must raise if the try is wrong.

    The try is counted first, so that parallel guesses cannot pass the limit.
    """
    now = timezone.now()
    with transaction.atomic():
        Attempts.objects.filter(last_at__lte=now - LOCK_OUT).delete()
        rows = Attempts.objects.select_for_update()
        tries, _is_new = rows.get_or_create(name_digest=_digest(username))
        if tries.count < MOST_ATTEMPTS:
            rows.filter(pk=tries.pk).update(count=tries.count + 1, last_at=now)
    if tries.count >= MOST_ATTEMPTS:
        logger.warning("An attempt on a locked account was refused: %s", tries)
        minutes = ceil((tries.last_at + LOCK_OUT - now) / timedelta(minutes=1))
        message = _("Too many wrong attempts. Try again in %(minutes)s min.") % {"minutes": minutes}
        raise ValidationError(message if field == NON_FIELD_ERRORS else {field: message})
    yield
    Attempts.objects.filter(name_digest=_digest(username)).delete()


def require_password(user: User, password: str, field: str = NON_FIELD_ERRORS) -> None:
    with attempt(user.username, field):
        if not user.check_password(password):
            message = _("The password is wrong.")
            raise ValidationError(message if field == NON_FIELD_ERRORS else {field: message})


def unlock(user: User, **kwargs: Any) -> None:
    Attempts.objects.filter(name_digest=_digest(user.username)).delete()
