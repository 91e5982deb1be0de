"""A campaign's request, its room, and the reports of outside laboratories."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from campaigns.forms.circumstances import AssignmentForm, OutsideReportForm, RoomForm
from campaigns.models import Campaign, OutsideReport, RoomReading
from campaigns.review.circumstances import room_out_of_limits
from campaigns.review.dates import days_of_work
from campaigns.services import circumstances as services
from campaigns.services.requests import assign_request
from campaigns.views import find_progress
from lims.forms.common import ReasonForm
from lims.models import Role
from lims.views import Request, allow, bind, form_page


@allow(Role.TECHNICIAN, Role.MANAGER)
def assign(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    return form_page(
        request,
        bind(request, AssignmentForm, campaign=campaign),
        partial(assign_request, request.user, campaign),
        then=campaign.get_absolute_url(),
        check=campaign.require_editable,
        title=_("The request that this campaign is for"),
        lead=_("Its customer will see the protocol, and its decision rule will apply."),
    )


def room(request: Request, pk: int) -> HttpResponse:
    if request.method == "POST":
        request.user.require(Role.TECHNICIAN)
    progress = find_progress(pk)
    campaign, read = progress.campaign, {reading.day for reading in progress.room_readings}
    return form_page(
        request,
        bind(request, RoomForm, campaign=campaign, initial={"day": timezone.localdate()}),
        partial(services.record_room, request.user, campaign),
        template="campaigns/room.html",
        campaign=campaign,
        readings=progress.room_readings,
        unread_days=sorted(days_of_work(progress) - read) if read else [],
        deviations=list(room_out_of_limits(progress)) if campaign.is_editable else [],
    )


@allow(Role.TECHNICIAN)
def strike_room_reading(request: Request, pk: int) -> HttpResponse:
    reading = get_object_or_404(RoomReading, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(services.strike_room_reading, request.user, reading),
        then=reading.get_absolute_url(),
        title=_("Strike out the room's reading of %(day)s") % {"day": reading},
        submit=_("Strike out"),
    )


@allow(Role.TECHNICIAN, Role.MANAGER)
def add_outside_report(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    return form_page(
        request,
        bind(request, OutsideReportForm, campaign=campaign),
        partial(services.add_outside_report, request.user, campaign),
        then=campaign.get_absolute_url(),
        check=campaign.require_editable,
        title=_("Report of an outside laboratory"),
        lead=_("Then enter those steps as usual. The protocol will say whose results they are."),
    )


@allow(Role.TECHNICIAN, Role.MANAGER)
def correct_outside_report(request: Request, pk: int) -> HttpResponse:
    report = get_object_or_404(OutsideReport, pk=pk)
    return form_page(
        request,
        bind(request, OutsideReportForm, campaign=report.campaign, instance=report),
        partial(services.correct_outside_report, request.user, report),
        then=report.get_absolute_url(),
        check=report.campaign.require_editable,
        title=_("Report of an outside laboratory"),
    )
