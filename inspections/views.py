from functools import partial
from io import BytesIO

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import gettext as _

from calculations.registry import find_standard, standards
from inspections import files, forms, services
from inspections.models import Inspection, Version
from inspections.services import DEFINERS
from lims.forms.common import ReasonForm
from lims.views import Request, allow, bind, form_page


def index(request: Request) -> HttpResponse:
    shown = Version.objects.filter(status__in=(Version.Status.DRAFT, Version.Status.APPROVED))
    versions = shown.select_related("inspection").prefetch_related(
        "inspection__assignments__product"
    )
    context = {"versions": versions.order_by("inspection", "pk"), "standards": standards().values()}
    return render(request, "inspections/index.html", context)


def version(request: Request, pk: int) -> HttpResponse:
    """Show a definition, with a form for trial readings and, for a draft, its approval."""
    shown = get_object_or_404(Version, pk=pk)
    if request.method == "POST":
        request.user.require(*DEFINERS)
    trial = forms.TrialForm(request.GET or None, version=shown)
    trial.is_valid()
    fields = list(forms.definition_fields(find_standard(shown.inspection.standard)))
    in_force = shown.inspection.in_force
    return form_page(
        request,
        bind(request, forms.ApprovalForm, initial={"fingerprint": shown.fingerprint}),
        partial(services.approve, request.user, shown),
        template="inspections/version.html",
        version=shown,
        inspection=shown.inspection,
        fields=fields,
        trial=trial,
        changes=shown.changes_from(in_force) if in_force and shown.status == "draft" else [],
        objection=services.objection_to_approval(request.user, shown),
    )


@allow(*DEFINERS)
def new(request: Request, standard: str) -> HttpResponse:
    if standard not in standards():
        raise Http404
    chosen = standards()[standard]
    return form_page(
        request,
        bind(request, forms.DefinitionForm, standard=chosen),
        partial(services.create_inspection, request.user, standard=standard),
        template="inspections/definition.html",
        title=_("New inspection"),
        lead=f"{_(chosen.subject)}, {_(chosen.designation)}",
        back=reverse("inspections:index"),
    )


@allow(*DEFINERS)
def edit(request: Request, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    latest = inspection.draft or inspection.in_force or inspection.versions.latest("pk")
    return form_page(
        request,
        bind(
            request,
            forms.DefinitionForm,
            standard=find_standard(inspection.standard),
            version=latest,
        ),
        partial(services.save_draft, request.user, inspection),
        template="inspections/definition.html",
        title=str(inspection),
        lead=_("Your changes are a draft until a second person approves them."),
        back=inspection.get_absolute_url(),
    )


@allow(*DEFINERS)
def discard(request: Request, pk: int) -> HttpResponse:
    draft = get_object_or_404(Version, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.discard_draft, request.user, draft),
        title=_("Discard the draft"),
        lead=draft,
        submit=_("Discard the draft"),
        back=draft.get_absolute_url(),
    )


@allow(*DEFINERS)
def assign(request: Request, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    return form_page(
        request,
        bind(request, forms.AssignmentForm, inspection=inspection),
        partial(services.assign, request.user, inspection),
        title=str(inspection),
        lead=_("Once it is approved, new campaigns on the ticked products offer this inspection."),
        back=inspection.get_absolute_url(),
    )


def export(request: Request, pk: int) -> FileResponse:
    shown = get_object_or_404(Version, pk=pk)
    name = f"{slugify(str(shown), allow_unicode=True)}.json"
    return FileResponse(BytesIO(files.export(shown)), as_attachment=True, filename=name)


@allow(*DEFINERS)
def import_file(request: Request) -> HttpResponse:
    def create(file: files.InspectionFile) -> Version:
        return services.create_inspection(
            request.user, standard=file.standard, definition=file.definition
        )

    return form_page(
        request,
        bind(request, forms.ImportForm),
        create,
        title=_("Import an inspection"),
        lead=_("It becomes a draft, which a second person must approve here."),
        submit=_("Import"),
        back=reverse("inspections:index"),
    )
