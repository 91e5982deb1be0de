from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from lims.forms.common import ReasonForm
from lims.lists import list_page
from lims.models import Role
from lims.views import Request, allow, bind, form_page
from lims.views.records import attachment_page
from specimens import services
from specimens.forms import SpecimenForm
from specimens.lists import SpecimenFilter, SpecimenTable
from specimens.models import Specimen


def index(request: Request) -> HttpResponse:
    rows = Specimen.objects.select_related("batch", "product").order_by("-pk")
    return list_page(request, "specimens/specimens.html", SpecimenTable, SpecimenFilter, rows)


def detail(request: Request, pk: int) -> HttpResponse:
    specimen = get_object_or_404(Specimen.objects.select_related("batch", "product"), pk=pk)
    return render(request, "specimens/specimen.html", {"specimen": specimen})


@allow(*services.REGISTRARS)
def edit(request: Request, pk: int) -> HttpResponse:
    specimen = get_object_or_404(Specimen, pk=pk)
    return form_page(
        request,
        bind(request, SpecimenForm, instance=specimen),
        partial(services.correct_specimen, request.user, specimen),
        then=specimen.get_absolute_url(),
        check=partial(services.require_unaccepted, specimen.batch),
        title=_("Specimen %(serial)s") % {"serial": specimen},
    )


def attach(request: Request, pk: int) -> HttpResponse:
    specimen = get_object_or_404(Specimen, pk=pk)
    return attachment_page(request, specimen, back=specimen.get_absolute_url())


@allow(*services.REGISTRARS)
def mark_damaged(request: Request, pk: int) -> HttpResponse:
    specimen = get_object_or_404(Specimen, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.mark_damaged, request.user, specimen),
        then=specimen.get_absolute_url(),
        title=_("Mark specimen %(serial)s as damaged or lost") % {"serial": specimen},
        lead=_("It is then neither tested nor shipped."),
    )


@allow(Role.MANAGER)
def strike_damage(request: Request, pk: int) -> HttpResponse:
    specimen = get_object_or_404(Specimen, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.strike_damage, request.user, specimen),
        then=specimen.get_absolute_url(),
        title=_("Specimen %(serial)s was marked by mistake") % {"serial": specimen},
    )
