"""Making a form safe to send twice, or from a page that is out of date."""

from collections.abc import Callable
from functools import partial

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import CSRF_TOKEN_LENGTH
from django.shortcuts import redirect
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from lims.jobs import locks
from lims.localisation import local_value
from lims.models import Record, SentForm, TrailEntry
from lims.trail import reading
from lims.trail.writing import with_first_change


def once(request: HttpRequest, handle: Callable[[], HttpResponse]) -> HttpResponse:
    """Handle a form. A second copy of it is only sent to where the first one led.

    Django masks the CSRF token anew for every page, so the token tells one showing of a form from
    the next. The same values sent from a fresh page are a new request.
    """
    if len(request.POST.get("csrfmiddlewaretoken", "")) != CSRF_TOKEN_LENGTH:
        return handle()
    digest = _digest_of(request)
    # A second copy waits here. If the server dies, the lock goes with it.
    with locks.exclusive(f"form {digest}", wait=True):
        if (sent := SentForm.objects.filter(digest=digest).first()) is None:
            return _handle_first(digest, handle)
    if sent.location:
        messages.info(request, _("This form had already been sent. Nothing was done twice."))
    else:
        messages.warning(request, _("This form was interrupted. Check whether it took effect."))
    return redirect(sent.location or request.get_full_path())


def _handle_first(digest: str, handle: Callable[[], HttpResponse]) -> HttpResponse:
    with with_first_change(partial(SentForm.objects.create, digest=digest)):
        response = handle()
    if location := response.get("Location"):
        SentForm.objects.update_or_create({"location": location}, digest=digest)
    elif (sent := SentForm.objects.filter(digest=digest)).exists():
        # A refused form may be sent again. If it was refused as busy, nothing may be written.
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
