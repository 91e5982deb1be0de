from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh

from lims.models import Laboratory
from lims.security import second_factor
from lims.security.customers import confine
from lims.trail.lock import BusyError, is_timeout

OPEN_BEFORE_SETUP = {
    *("lims:setup", "lims:health", "lims:language"),
    *("lims:manual", "lims:manual_page", "lims:manual_picture"),
}


def _view_name(request: HttpRequest) -> str:
    return request.resolver_match.view_name if request.resolver_match else ""


class LaboratoryMiddleware:
    """Puts the laboratory on the request and its time zone in force."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        laboratory = request.laboratory = Laboratory.find()  # type: ignore[attr-defined]
        with timezone.override(laboratory.zone if laboratory else None):
            return self.get_response(request)

    def process_view(self, request: HttpRequest, *args: Any) -> HttpResponse | None:
        if getattr(request, "laboratory", None) or _view_name(request) in OPEN_BEFORE_SETUP:
            return None
        return render(request, "lims/not_set_up.html")


class BusyMiddleware(MiddlewareMixin):
    """Explains a timeout of the writer's lock on a page that has no form to show it in."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not is_timeout(error):
            return None
        response = render(request, "lims/busy.html", {"refusal": BusyError()}, status=503)
        response["Retry-After"] = BusyError.retry_after_s
        return response


class SignInMiddleware(LoginRequiredMiddleware):
    """Requires sign-in for non-public views, then any due password change or app set-up."""

    def process_view(
        self,
        request: HttpRequest,
        view_func: Callable[..., HttpResponseBase],
        view_args: tuple[Any, ...],
        view_kwargs: dict[Any, Any],
    ) -> HttpResponseBase | None:
        confine(request, request.user)
        response = super().process_view(request, view_func, view_args, view_kwargs)
        if response and "HX-Request" in request.headers:
            # Otherwise the sign-in page would be swapped into a corner of the old one.
            return HttpResponseClientRefresh()
        if response or not getattr(view_func, "login_required", True):
            return response
        first = page_due_first(request.user, getattr(request, "laboratory", None))
        return redirect(first) if first and first != _view_name(request) else None


def page_due_first(user: Any, laboratory: Laboratory | None) -> str:
    """Return the name of the page that the user must complete first, or an empty string."""
    if user.password_is_temporary:
        return "lims:password"
    return "lims:authenticator" if second_factor.is_lacking(user, laboratory) else ""
