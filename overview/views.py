from collections.abc import Iterable
from io import BytesIO

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from campaigns.models import Campaign
from campaigns.state.summary import SUMMARIES
from equipment.models import Equipment
from lims import exports
from lims.lists import list_page
from lims.views import Request
from overview import labels, readings, scanning
from overview.forms import LabelsForm, SearchForm
from overview.search import only_exact_hit, search
from overview.stages import WAITING_BATCHES, stages
from overview.worklists import REVIEWERS, Place, waiting_for
from specimens.lists import BatchFilter, BatchTable, with_verdicts
from specimens.models import Batch, Specimen


def home(request: Request) -> HttpResponse:
    if request.user.is_customer:
        return redirect("protocols:index")
    sections = waiting_for(request.user)
    context = {
        "stages": stages() if request.user.holds(*REVIEWERS) else [],
        "main": [one for one in sections if one.worklist.place < Place.SIDE],
        "side": [one for one in sections if one.worklist.place is Place.SIDE],
        "bottom": [one for one in sections if one.worklist.place is Place.BOTTOM],
    }
    return render(request, "overview/home.html", context)


def waiting_batches(request: Request, stage: str) -> HttpResponse:
    """List the batches that a figure on the home page counts."""
    if stage not in WAITING_BATCHES:
        raise Http404
    title, waiting = WAITING_BATCHES[stage]
    SUMMARIES.refresh()
    rows = with_verdicts(waiting().select_related("revision__product").order_by("-pk"))
    return list_page(request, "overview/batches.html", BatchTable, BatchFilter, rows, title=title)


def find(request: Request) -> HttpResponse:
    form = SearchForm(request.GET)
    query = form.cleaned_data["find"] if form.is_valid() else ""
    if thing := scanning.recognise(query):
        return redirect(scanning.next_step(thing, request.user))
    groups = search(query) if query else []
    if hit := only_exact_hit(groups):
        return redirect(hit.record)
    return render(request, "overview/search.html", {"query": query, "groups": groups})


def scan(request: Request, kind: str, pk: str) -> HttpResponse:
    if (thing := scanning.find(kind, pk)) is None:
        raise Http404
    return redirect(scanning.next_step(thing, request.user))


def campaign_readings(request: Request, pk: int, extension: str) -> HttpResponseBase:
    campaign = get_object_or_404(Campaign, pk=pk)
    if extension not in exports.FORMATS:
        raise Http404
    name = str(campaign)
    try:
        return exports.download(name, extension, readings.headings(), readings.sheets(campaign))
    except exports.TooManyRowsError as refusal:
        messages.error(request, str(refusal))
        return redirect(campaign)


def specimen_label(request: Request, pk: int) -> HttpResponseBase:
    specimen = get_object_or_404(Specimen, pk=pk)
    subject = _("Specimen %(serial)s") % {"serial": specimen}
    return _labels_page(request, [specimen], subject, specimen.get_absolute_url())


def batch_labels(request: Request, pk: int) -> HttpResponseBase:
    batch = get_object_or_404(Batch, pk=pk)
    specimens = batch.specimens.prefetch_related("product").order_by("pk")
    subject = _("Batch %(number)s") % {"number": batch}
    return _labels_page(request, specimens, subject, batch.get_absolute_url())


def equipment_label(request: Request, pk: int) -> HttpResponseBase:
    equipment = get_object_or_404(Equipment, pk=pk)
    return _labels_page(request, [equipment], str(equipment), equipment.get_absolute_url())


def equipment_labels(request: Request) -> HttpResponseBase:
    in_service = Equipment.objects.filter(in_service=True).order_by("-kind", "name", "pk")
    return _labels_page(request, in_service, _("Equipment"), reverse("equipment:index"))


def _labels_page(
    request: Request, things: Iterable[scanning.Labelled], subject: str, back: str
) -> HttpResponseBase:
    """Ask for the paper, and then give the PDF."""
    site_url = settings.SITE_URL or request.build_absolute_uri("/").rstrip("/")
    wanted = [labels.label_of(thing, site_url) for thing in things]
    if not wanted:
        return redirect(back)
    form = LabelsForm(request.GET or None, labels=wanted)
    title = _("Labels: %(subject)s") % {"subject": subject}
    if form.is_valid():
        paper, first_place = form.cleaned_data["paper"], form.cleaned_data["first_place"]
        try:
            pdf = labels.render(form.chosen, title=title, paper=paper, first_place=first_place)
        except ValidationError as refusal:
            form.add_error(None, refusal)
        else:
            return FileResponse(BytesIO(pdf), filename=exports.file_name(title, "pdf"))
    return render(request, "overview/labels.html", {"form": form, "title": title, "back": back})
