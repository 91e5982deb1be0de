from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from campaigns.forms.recordings import RecordingForm
from campaigns.models import Campaign, Recording
from campaigns.services.recordings import add_recording, withdraw_recording
from lims.models import Job, Role
from lims.views import Request, allow, bind, form_page
from lims.views.records import withdrawal_page


def index(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    recordings = campaign.recordings.current()
    counting = next((one for one in recordings if one.state == Job.State.PENDING), None)
    context = {"campaign": campaign, "recordings": recordings, "counting": counting}
    kept = campaign.recordings.filter(file__is_withdrawn=False).select_related("file")
    context["replaced"] = [one for one in kept if one not in recordings]
    return render(request, "campaigns/recordings.html", context)


@allow(Role.TECHNICIAN)
def add(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    if (conditions := campaign.get_programme().recorded_under) is None:
        return redirect(campaign)
    last = campaign.recordings.order_by("pk").last()
    initial = {name: getattr(last, name, None) for name in ("quantity", "sampling_hz", "column")}
    stored = last.conditions if last else {}
    return form_page(
        request,
        bind(request, RecordingForm, conditions=conditions, stored=stored, initial=initial),
        partial(add_recording, request.user, campaign),
        then=reverse("campaigns:recordings", args=[pk]),
        title=_("Upload a recording"),
        check=campaign.require_editable,
        lead=campaign,
        submit=_("Upload"),
    )


@allow(Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
def withdraw(request: Request, pk: int) -> HttpResponse:
    recording = get_object_or_404(Recording, pk=pk)
    back = reverse("campaigns:recordings", args=[recording.campaign_id])
    return withdrawal_page(
        request, recording, partial(withdraw_recording, request.user, recording), back
    )
