from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.forms.people import AuthorisationForm
from lims.lists import AuthorisationFilter, AuthorisationTable, list_page
from lims.models import Authorisation, Role
from lims.services import authorisations as services
from lims.views import Request, allow, bind, form_page


def index(request: Request) -> HttpResponse:
    rows = Authorisation.objects.select_related("person").order_by("person__full_name", "standard")
    return list_page(
        request, "lims/authorisations.html", AuthorisationTable, AuthorisationFilter, rows
    )


@allow(Role.HEAD)
def new(request: Request) -> HttpResponse:
    return form_page(
        request,
        bind(request, AuthorisationForm, initial={"valid_from": timezone.localdate()}),
        partial(services.authorise, request.user),
        then=reverse("lims:authorisations"),
        title=_("New authorisation"),
        lead=_("Once one is recorded, anybody's work without an authorisation is a deviation."),
    )


@allow(Role.HEAD)
def edit(request: Request, pk: int) -> HttpResponse:
    authorisation = get_object_or_404(Authorisation, pk=pk)
    return form_page(
        request,
        bind(request, AuthorisationForm, instance=authorisation),
        partial(services.change_authorisation, request.user, authorisation),
        then=reverse("lims:authorisations"),
        title=str(authorisation),
    )
