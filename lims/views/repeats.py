"""Making a form safe to send twice, or from a page that is out of date."""

import time
from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import CSRF_TOKEN_LENGTH
from django.shortcuts import redirect
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from lims.localisation import local_value
from lims.models import Record, SentForm, TrailEntry
from lims.trail import reading

# How long a second copy waits for the first one's answer.
WAIT_S, WAIT_STEP_S = 20, 0.1


def once(request: HttpRequest, handle: Callable[[], HttpResponse]) -> HttpResponse:
    """Handle a form. A second copy of it is only sent to where the first one led.

    Django masks the CSRF token anew for every page, so the token tells one showing of a form from
    the next. The same values sent from a fresh page are a new request.
    """
    if len(request.POST.get("csrfmiddlewaretoken", "")) != CSRF_TOKEN_LENGTH:
        return handle()
    digest = _digest_of(request)
    for _attempt in range(int(WAIT_S / WAIT_STEP_S)):
        sent, is_first = SentForm.objects.get_or_create(digest=digest)
        if is_first:
            return _handle_first(sent, handle)
        if sent.location:
            messages.info(request, _("This form had already been sent. Nothing was done twice."))
            return redirect(sent.location)
        time.sleep(WAIT_STEP_S)
    messages.warning(request, _("This form is still being handled. Check the result in a moment."))
    return redirect(request.get_full_path())


def _handle_first(sent: SentForm, handle: Callable[[], HttpResponse]) -> HttpResponse:
    try:
        response = handle()
        sent.location = response.get("Location") or ""
    finally:
        # A refused form changed nothing, so it may be sent again.
        if sent.location:
            sent.save()
        else:
            sent.delete()
    return response


def _digest_of(request: HttpRequest) -> str:
    """Return a keyed hash, because a form may hold a password."""
    files = [(name, one.name, one.size) for name, own in request.FILES.lists() for one in own]
    parts = request.user.pk, request.get_full_path(), sorted(request.POST.lists()), files
    return salted_hmac("ressora.sent-form", repr(parts), algorithm="sha256").hexdigest()


def last_change(record: Record) -> int:
    """Return the number of the record's last trail entry. A page sends it back as `seen`."""
    numbers = TrailEntry.objects.filter(record=record.reference).values_list("number", flat=True)
    return max(numbers, default=0)


def changes_since(record: Record, seen: str) -> list[str]:
    """Say what has been done to the record since a page showed it."""
    if not (seen.isascii() and seen.isdigit() and len(seen) < 19):
        return []
    entries = TrailEntry.objects.filter(record=record.reference, number__gt=int(seen))
    return [
        f"{change.label}: {change.old or '—'} → {change.new or '—'} "
        f"({line.entry.actor}, {local_value(line.entry.at)})"
        for line in reading.lines(entries.order_by("number"))
        for change in line.changes
    ]
