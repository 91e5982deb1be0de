from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from campaigns.forms.recordings import RecordingForm
from campaigns.models import Campaign
from campaigns.services.recordings import add_recording
from lims.models import Job, Role
from lims.views import Request, allow, bind, form_page


def index(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    recordings = campaign.recordings.current()
    is_counting = any(one.state == Job.State.PENDING for one in recordings)
    context = {"campaign": campaign, "recordings": recordings, "is_counting": is_counting}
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
        lead=campaign,
        submit=_("Upload"),
    )
