from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from equipment import imports, services
from equipment.forms import (
    CertificateForm,
    EquipmentForm,
    ScanForm,
    UncertaintyForm,
    UpkeepForm,
    usual_certificate,
)
from equipment.lists import EquipmentFilter, EquipmentTable
from equipment.models import Certificate, Equipment
from lims.forms.common import ReasonForm
from lims.imports.page import list_import_page
from lims.lists import list_page
from lims.views import Request, allow, bind, form_page, way_back
from lims.views.records import withdrawal_page


def index(request: Request) -> HttpResponse:
    rows = Equipment.objects.prefetch_related("certificates").order_by("-kind", "name")
    return list_page(request, "equipment/index.html", EquipmentTable, EquipmentFilter, rows)


def detail(request: Request, pk: int) -> HttpResponse:
    parts = ("certificates__scan", "uncertainties__certificate", "upkeep__recorded_by")
    equipment = get_object_or_404(Equipment.objects.prefetch_related(*parts), pk=pk)
    return render(request, "equipment/detail.html", {"equipment": equipment})


@allow(*services.KEEPERS)
def new(request: Request, kind: Equipment.Kind) -> HttpResponse:
    return form_page(
        request,
        bind(request, EquipmentForm, instance=Equipment(kind=kind)),
        partial(services.register_equipment, request.user, kind=kind),
        title=_("New fatigue rig") if kind == Equipment.Kind.RIG else _("New instrument or press"),
        then=way_back(request),
        back=way_back(request) or reverse("equipment:index"),
    )


@allow(*services.KEEPERS)
def edit(request: Request, pk: int) -> HttpResponse:
    equipment = get_object_or_404(Equipment, pk=pk)
    return form_page(
        request,
        bind(request, EquipmentForm, instance=equipment),
        partial(services.change_equipment, request.user, equipment),
        then=equipment.get_absolute_url(),
        title=str(equipment),
    )


@allow(*services.KEEPERS)
def new_certificate(request: Request, pk: int) -> HttpResponse:
    equipment = get_object_or_404(Equipment, pk=pk)
    return form_page(
        request,
        bind(request, CertificateForm, initial={"kind": usual_certificate(equipment.kind)}),
        partial(services.add_certificate, request.user, equipment),
        then=way_back(request) or equipment.get_absolute_url(),
        title=_("New certificate"),
        lead=equipment,
    )


@allow(*services.KEEPERS)
def add_scan(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return form_page(
        request,
        bind(request, ScanForm),
        partial(services.add_scan, request.user, certificate),
        then=certificate.equipment.get_absolute_url(),
        title=_("Attach to %(record)s") % {"record": certificate},
    )


@allow(*services.KEEPERS)
def withdraw_scan(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    act = partial(services.withdraw_scan, request.user, certificate)
    back = certificate.equipment.get_absolute_url()
    return withdrawal_page(request, certificate.scan or certificate, act, back)


@allow(*services.KEEPERS)
def annul_certificate(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.annul_certificate, request.user, certificate),
        then=certificate.equipment.get_absolute_url(),
        title=_("Annul certificate %(number)s") % {"number": certificate},
        lead=_(
            "It then covers no day, and accepted batches that relied on it go on hold. "
            "If it was only mistyped, add the right certificate first."
        ),
        submit=_("Annul"),
    )


@allow(*services.KEEPERS)
def new_uncertainty(request: Request, pk: int) -> HttpResponse:
    equipment = get_object_or_404(Equipment, pk=pk)
    return form_page(
        request,
        bind(request, UncertaintyForm, equipment=equipment),
        partial(services.state_uncertainty, request.user, equipment),
        then=equipment.get_absolute_url(),
        title=_("Uncertainty of %(equipment)s") % {"equipment": equipment},
        lead=_(
            "Enter the expanded uncertainty U for k = 2, as a calibration certificate states it, "
            "or as the laboratory has found it for hardness, chemistry or repeatability."
        ),
    )


@allow(*services.KEEPERS)
def new_upkeep(request: Request, pk: int) -> HttpResponse:
    """Record a check or a repair. A failed check leads on to the tests that relied on it."""
    equipment = get_object_or_404(Equipment, pk=pk)
    return form_page(
        request,
        bind(request, UpkeepForm, initial={"done_on": timezone.localdate()}),
        partial(services.record_upkeep, request.user, equipment),
        back=equipment.get_absolute_url(),
        title=_("Record a check or a repair"),
        lead=equipment,
    )


@allow(*services.KEEPERS)
def annul_entry(request: Request, pk: int, model: type[services.EntryT]) -> HttpResponse:
    entry = get_object_or_404(model, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.annul_entry, request.user, entry),
        then=entry.equipment.get_absolute_url(),
        title=_("Annul the entry “%(entry)s”") % {"entry": entry},
        lead=entry.equipment,
        submit=_("Annul"),
    )


@allow(*services.KEEPERS)
def import_list(request: Request) -> HttpResponse:
    return list_import_page(
        request,
        imports.wanted(),
        partial(imports.register_list, request.user),
        then=reverse("equipment:index"),
        title=_("Equipment from a file"),
        lead=_(
            "One row for each range, in that quantity's own unit unless the heading names one. "
            "Whatever has a rig's ranges becomes a rig with an attestation, and the rest an "
            "instrument with a verification."
        ),
    )
