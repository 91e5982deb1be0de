from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.contrib.auth import logout
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.http.request import split_domain_port
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from lims.models import Role, User
from lims.security import hosts

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# What a browser's own viewer of pictures and PDFs needs, and no script.
FILE_POLICY = (
    "default-src 'none'; img-src 'self'; object-src 'self'; style-src 'unsafe-inline'; "
    "frame-ancestors 'none'"
)
ACTIVE_AT = "active_at"
# So that not every request writes its session.
NOTED_EVERY = timedelta(seconds=30)

View = Callable[[HttpRequest], HttpResponse]


def known_hosts_only(get_response: View) -> View:
    """Explain a refused host name, which Django would answer with a bare 400."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            request.get_host()
        except DisallowedHost:
            host, _port = split_domain_port(request.headers.get("Host", ""))
            # Asked anew each time: the network may give the machine an address after the start.
            if not (settings.ALLOW_OWN_ADDRESSES and host in hosts.own_addresses()):
                return _refusal(request, host)
            settings.ALLOWED_HOSTS.append(host)
        return get_response(request)

    return middleware


def _refusal(request: HttpRequest, host: str) -> HttpResponse:
    with translation.override(translation.get_language_from_request(request)):
        message = _(
            "Ressora does not answer to the name “%(host)s”. Use an address that it printed at "
            "its start, or ask the administrator to add this name to RESSORA_ALLOWED_HOSTS."
        )
    return HttpResponseBadRequest(
        message % {"host": host},
        content_type="text/plain; charset=utf-8",
        headers={"X-Content-Type-Options": "nosniff"},
    )


def content_security_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_file = response.get("Content-Type", "").startswith(("image/", "application/pdf"))
        response.setdefault("Content-Security-Policy", FILE_POLICY if is_file else POLICY)
        return response

    return middleware


def idle_sign_out(get_response: View) -> View:
    """Sign idle users out. What they were typing stays in their draft or in the browser."""

    def middleware(request: HttpRequest) -> HttpResponse:
        laboratory = getattr(request, "laboratory", None)
        if laboratory and isinstance(request.user, User):
            now = timezone.now().timestamp()
            active_at = request.session.setdefault(ACTIVE_AT, now)
            idle = timedelta(seconds=now - active_at)
            if idle > timedelta(minutes=laboratory.idle_minutes):
                logout(request)
            elif idle > NOTED_EVERY and _is_activity(request, request.user):
                request.session[ACTIVE_AT] = now
        return get_response(request)

    return middleware


def _is_activity(request: HttpRequest, user: User) -> bool:
    """Return whether the request counts as activity.

    A page's automatic refresh counts only for an auditor, so that a wall board stays signed in.
    """
    is_refresh = request.method == "GET" and "HX-Request" in request.headers
    return not is_refresh or user.roles == [Role.AUDITOR]
