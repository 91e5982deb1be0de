from datetime import timedelta
from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.rigs import RigRun
from calculations.presentation.wording import figure_of
from campaigns.forms.bookings import BookingForm, ProposalForm
from campaigns.models import Run
from campaigns.review.deviations import open_doubts
from campaigns.rigs import availability
from campaigns.rigs.timeline import Timeline
from campaigns.rigs.watch import Watch
from campaigns.services import bookings
from campaigns.state.progress import Progress
from campaigns.views import find_progress
from equipment.models import Equipment
from lims.forms.common import DayForm, ReasonForm
from lims.models import Role
from lims.views import Request, allow, bind, form_page

DAYS_BEFORE = timedelta(days=3)
LATELY = timedelta(minutes=5)


def rigs(request: Request) -> HttpResponse:
    chosen = DayForm(request.GET)
    first_day = chosen.cleaned_data["day"] if chosen.is_valid() else None
    timeline = Timeline(first_day or timezone.localdate() - DAYS_BEFORE)
    lanes = [{"rig": rig, "bars": timeline.bars(rig)} for rig in availability.rigs_in_service()]
    runs = Run.objects.filter(status__in=Run.UNFINISHED).order_by("starts_at")
    runs = runs.select_related("rig", "campaign__batch")
    watches = [
        Watch(run) for run in runs.prefetch_related("entries", "mounts__specimen", "rig__tokens")
    ]
    context = {"timeline": timeline, "lanes": lanes, "watches": watches}
    return render(request, "campaigns/rigs.html", context)


def card(request: Request, pk: int, step: str) -> HttpResponse:
    """The printable card of rig settings."""
    progress = find_progress(pk)
    work = _find_work(progress, step)
    regimes = progress.of_step(work.regime_step)
    method = regimes[0].step.method
    run = next((run for run in progress.runs if str(run.pk) == request.GET.get("run")), None)
    regimes = [task for task in regimes if not run or task.specimen in (*run.specimens, None)]
    regimes = [task for task in regimes if task.result] or regimes[:1]
    figures = partial(figure_of, method, is_setting=True)
    context = {
        "campaign": progress.campaign,
        "work": work,
        "doubts": open_doubts(progress),
        "regimes": regimes,
        "base_cycles": progress.base_cycles(work),
        "runs": [run] if run else [r for r in progress.runs if r.status in Run.UNFINISHED],
        "rows": [
            (method.quantities[name], [figures(task.inputs, task.result, name) for task in regimes])
            for name in work.card
        ],
    }
    return render(request, "campaigns/card.html", context)


def _find_work(progress: Progress, step: str) -> RigRun:
    try:
        return progress.programme.rig_work(step)
    except KeyError:
        raise Http404 from None


@allow(Role.TECHNICIAN)
def book(request: Request, pk: int, step: str) -> HttpResponse:
    progress = find_progress(pk)
    _find_work(progress, step)
    if request.method == "GET" and not any(task.can_be_booked for task in progress.of_step(step)):
        return redirect(progress.campaign)
    return _booking_page(request, progress, step, None)


@allow(Role.TECHNICIAN)
def rebook(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return _booking_page(request, Progress(run.campaign), run.step, run)


def _booking_page(request: Request, progress: Progress, step: str, run: Run | None) -> HttpResponse:
    options: dict[str, Any] = {"progress": progress, "step": step, "run": run}
    if "HX-Request" in request.headers:
        typed = ProposalForm(request.GET, **options)
        choice = _rig_choice(progress, typed, run, request.GET.get("rig"))
        return render(request, "campaigns/rig_choice.html", choice)

    form = bind(request, BookingForm, **options)

    def save(rig: Equipment, **values: Any) -> str:
        booking = form.booking()
        assert booking is not None
        if run:
            booked = bookings.change_booking(request.user, run, rig=rig, booking=booking)
        else:
            booked = bookings.book_run(request.user, progress.campaign, rig=rig, booking=booking)
        # A start that lies in the past is no plan but a fact, and need not be typed again.
        is_past = booked.starts_at < timezone.now() - LATELY
        return booked.get_absolute_url() + ("?as_booked" if is_past else "")

    return form_page(
        request,
        form,
        save,
        template="campaigns/book.html",
        doubts=open_doubts(progress),
        campaign=progress.campaign,
        regimes=progress.due(progress.programme.rig_work(step).regime_step),
        back=(run or progress.campaign).get_absolute_url(),
        **_rig_choice(progress, form, run, request.POST.get("rig", str(run.rig_id) if run else "")),
    )


def _rig_choice(
    progress: Progress, form: ProposalForm, run: Run | None, wanted: str | None
) -> dict[str, Any]:
    if (booking := form.booking()) is None:
        return {"booking": None}
    first_day = timezone.localdate(booking.starts_at) - timedelta(days=1)
    timeline = Timeline(first_day, (booking.starts_at, booking.ends_at))
    lanes: list[dict[str, Any]] = [
        {
            "rig": rig,
            "bars": [bar for bar in timeline.bars(rig) if bar.run != run],
            "objections": list(availability.objections(progress, booking, rig, rebooking=run)),
        }
        for rig in availability.rigs_in_service()
    ]
    fit = [lane["rig"] for lane in lanes if not lane["objections"]]
    chosen = next((rig for rig in fit if str(rig.pk) == wanted), fit[0] if fit else None)
    return {"booking": booking, "timeline": timeline, "lanes": lanes, "chosen": chosen}


@allow(Role.TECHNICIAN, Role.MANAGER)
def cancel(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(bookings.cancel_booking, request.user, run),
        then=run.campaign.get_absolute_url(),
        title=_("Cancel the booking"),
        lead=f"{run}, {run.rig}",
        submit=_("Cancel the booking"),
    )
