"""Pages that serve any record: its history, its files, its failed job."""

from collections.abc import Callable
from functools import partial
from http import HTTPStatus

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_htmx.http import trigger_client_event

from lims import jobs
from lims.forms.common import AttachmentForm, ReasonForm
from lims.jobs import broker
from lims.lists import TrailFilter
from lims.lists.paging import NearPaginator
from lims.models import Attachment, Job, Record, Role, StoredFile, TrailEntry
from lims.models.record import find_record
from lims.services import files
from lims.services.files import attach
from lims.trail import reading
from lims.views import Request, allow, bind, file_response, form_page, way_back


def trail(request: Request) -> HttpResponse:
    """The whole trail, or the history of the records named by `subject`."""
    entries = TrailEntry.objects.select_related("actor").order_by("-number")
    if subjects := request.GET.getlist("subject"):
        entries = entries.filter(subject__in=[name for name in subjects if name.isprintable()])
    filterset = TrailFilter(request.GET, entries)
    page = NearPaginator(filterset.qs, request.GET.get("page", "")).asked_page()
    template = "lims/trail_lines.html" if "HX-Request" in request.headers else "lims/trail.html"
    context = {"page": page, "lines": list(reading.lines(page)), "filters": filterset.form}
    return render(request, template, context)


def file(request: Request, pk: int) -> FileResponse:
    return file_response(get_object_or_404(StoredFile, pk=pk))


def attachment_page(request: Request, owner: Record, back: str) -> HttpResponse:
    request.user.require(Role.TECHNICIAN, Role.MANAGER)
    return form_page(
        request,
        bind(request, AttachmentForm),
        lambda **values: attach(request.user, owner, **values),
        then=back,
        title=_("Attach to %(record)s") % {"record": owner},
        submit=_("Attach"),
    )


@never_cache
def await_job(request: Request, reference: str) -> HttpResponse:
    """Tell a waiting page to fetch itself when the job ends, or the queue fails or recovers."""
    is_as_shown = broker.is_up() != ("stalled" in request.GET)
    if is_as_shown and jobs.is_pending(reference):
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    return trigger_client_event(HttpResponse(status=HTTPStatus.NO_CONTENT), "job-ended")


@require_POST
def retry_job(request: Request, reference: str) -> HttpResponse:
    job = find_record(reference)
    if not isinstance(job, Job):
        raise Http404
    jobs.retry(request.user, job)
    return redirect(way_back(request) or "/")


@allow(Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
def withdraw_attachment(request: Request, pk: int) -> HttpResponse:
    attachment = get_object_or_404(Attachment.with_withdrawn, pk=pk)
    act = partial(files.withdraw_attachment, request.user, attachment)
    return withdrawal_page(request, attachment, act, back=way_back(request) or "/")


def withdrawal_page(
    request: Request, file: object, act: Callable[..., object], back: str
) -> HttpResponse:
    return form_page(
        request,
        bind(request, ReasonForm),
        act,
        then=back,
        title=_("Withdraw the file %(name)s") % {"name": file},
        lead=_(
            "It leaves the pages, downloads, dossiers and new documents. The trail keeps its name "
            "and its hash. A PDF that has already been made does not change."
        ),
        submit=_("Withdraw"),
    )
