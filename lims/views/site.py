"""Set-up, the laboratory's own details, and pages that belong to no record."""

from functools import partial
from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.crypto import constant_time_compare
from django.utils.translation import get_language

from lims.forms.people import SettingsForm, SetupForm
from lims.models import Laboratory, Role
from lims.services import laboratory as services
from lims.views import Request, allow, bind, form_page


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    # The middleware has already read the database.
    return HttpResponse("ok", content_type="text/plain")


@login_not_required
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if Laboratory.objects.exists() or not constant_time_compare(token, services.setup_token()):
        raise Http404

    def set_up(**values: Any) -> None:
        login(request, services.set_up(**values))

    form = bind(request, SetupForm, initial={"language": get_language()})
    return form_page(request, form, set_up, then="/", template="lims/setup.html")


@allow(Role.ADMINISTRATOR)
def laboratory(request: Request) -> HttpResponse:
    form = bind(request, SettingsForm, instance=Laboratory.objects.get())
    change = partial(services.change_laboratory, request.user)
    return form_page(request, form, change, template="lims/laboratory.html")


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "lims/stale_form.html", status=403)
