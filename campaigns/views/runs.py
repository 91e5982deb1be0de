from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _

from campaigns.forms.runs import EntryForm
from campaigns.models import Mount, Run, RunEntry
from campaigns.review.deviations import open_doubts
from campaigns.rigs import availability
from campaigns.rigs.readings_due import next_reading
from campaigns.rigs.watch import Watch
from campaigns.services import runs as services
from campaigns.state.disputes import dispute_of
from campaigns.state.progress import Progress
from campaigns.views.onward import onward
from lims.forms.common import ReasonForm
from lims.models import Role
from lims.views import Request, allow, bind, form_page
from lims.views.records import attachment_page

Kind = RunEntry.Kind

# The first is the usual one. After the end, a forgotten entry can still be put in its place.
OFFERED: dict[str, tuple[RunEntry.Kind, ...]] = {
    Run.Status.BOOKED: (Kind.START,),
    Run.Status.RUNNING: (Kind.READING, Kind.PAUSE, Kind.FRACTURE, Kind.END),
    Run.Status.PAUSED: (Kind.RESUME, Kind.FRACTURE, Kind.END),
    Run.Status.ENDED: (Kind.READING, Kind.PAUSE, Kind.FRACTURE),
}


def detail(request: Request, pk: int) -> HttpResponse:
    runs = Run.objects.select_related("rig", "campaign__batch", "campaign__revision__product")
    run = get_object_or_404(
        runs.prefetch_related("entries__recorded_by", "mounts__specimen"), pk=pk
    )
    progress = Progress(run.campaign)
    mounts = list(run.mounts.all())
    context: dict[str, Any] = {
        "run": run,
        "campaign": run.campaign,
        "progress": progress,
        "watch": Watch(run),
        "mounts": mounts,
        "doubts": open_doubts(progress) if run.status == Run.Status.BOOKED else [],
        "dispute": dispute_of(run),
        "standstills": [one for one in run.log.stretches() if one.unexplained],
        "clashes": availability.clashes(run),
        "specimens": [
            (mount, task, progress.task(run.work.regime_step, mount.specimen), next_reading(task))
            for mount in mounts
            if mount.specimen in progress.specimens
            for task in [progress.task(run.step, mount.specimen)]
        ],
    }
    may_write = request.user.holds(Role.TECHNICIAN) and run.campaign.is_editable
    offered = OFFERED.get(run.status, ()) if may_write else ()
    asked = request.GET.get("entry")
    if request.method == "POST":
        request.user.require(Role.TECHNICIAN)
    # A posted entry is judged by the service even if the run has moved on since the page opened.
    allowed = list(Kind) if request.method == "POST" else offered
    usual = offered[0] if offered and run.status != Run.Status.ENDED else None
    kind = next((kind for kind in allowed if kind == asked), usual)
    # The end asks just what a reading does, so the reading's form can record either.
    may_end = kind == Kind.READING and Kind.END in offered
    tabs = [one for one in offered if not (may_end and one == Kind.END)]
    context |= {"offered": tabs, "kind": kind, "also": Kind.END if may_end else None}
    if kind is None:
        return render(request, "campaigns/run.html", context)

    def write(**values: Any) -> str:
        services.log_entry(request.user, run, kind=kind, **values)
        if run.status != Run.Status.ENDED or asked == Kind.READING:
            return run.get_absolute_url()
        if kind == Kind.FRACTURE or dispute_of(run):
            return run.campaign.get_absolute_url()
        return onward(Progress(run.campaign))

    is_as_booked = kind == Kind.START and "as_booked" in request.GET
    initial = {"at": timezone.localtime(run.starts_at)} if is_as_booked else {}
    form = bind(request, EntryForm, run=run, kind=kind, initial=initial)
    return form_page(request, form, write, template="campaigns/run.html", **context)


@allow(Role.TECHNICIAN)
def correct_entry(request: Request, pk: int) -> HttpResponse:
    entry = get_object_or_404(RunEntry, pk=pk)
    return form_page(
        request,
        bind(request, EntryForm, run=entry.run, kind=entry.kind, correcting=entry),
        partial(services.correct_entry, request.user, entry),
        then=entry.run.get_absolute_url(),
        check=entry.run.campaign.require_editable,
        title=_("Correct the entry"),
        lead=f"{entry.run}: {entry}",
    )


@allow(Role.TECHNICIAN)
def strike_entry(request: Request, pk: int) -> HttpResponse:
    entry = get_object_or_404(RunEntry, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.strike_entry, request.user, entry),
        then=entry.run.get_absolute_url(),
        title=_("Strike out the entry"),
        lead=f"{entry.run}: {entry}",
        submit=_("Strike out"),
    )


@allow(Role.MANAGER, Role.HEAD)
def confirm_count(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.confirm_count, request.user, run),
        then=run.get_absolute_url(),
        title=_("Confirm the log's count"),
        lead=_(
            "Do this only if the controller was wrong, and say how you know. "
            "The protocol prints both counts and your reason."
        ),
    )


def attach(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return attachment_page(request, run, back=run.get_absolute_url())


def attach_fracture_photos(request: Request, pk: int) -> HttpResponse:
    mount = get_object_or_404(Mount, pk=pk)
    return attachment_page(request, mount, back=mount.run.get_absolute_url())
