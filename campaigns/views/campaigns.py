from contextlib import suppress
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from campaigns.forms.campaigns import CampaignForm, CureForm, DecisionForm
from campaigns.lists import CampaignFilter, CampaignTable, listed
from campaigns.models import Campaign, Member
from campaigns.release.flaws import flaws_of, serious
from campaigns.review.dates import Calendar
from campaigns.review.deviations import deviations_of
from campaigns.review.equipment_used import uncertified, unmeasurable
from campaigns.sampling import pieces, reference_test
from campaigns.services import calculating, decisions
from campaigns.services.campaigns import (
    cancel_campaign,
    move_campaign,
    open_campaign,
    resume_campaign,
)
from campaigns.state import board, next_action
from campaigns.state.progress import Progress
from campaigns.state.tasks import State
from campaigns.views import find_progress, find_task
from campaigns.views.onward import onward
from inspections.offering import programmes_for
from lims.forms.common import ReasonForm
from lims.lists import list_page
from lims.models import Role
from lims.views import Request, allow, bind, form_page
from specimens.models import Batch


def index(request: Request) -> HttpResponse:
    return list_page(request, "campaigns/index.html", CampaignTable, CampaignFilter, listed())


def detail(request: Request, pk: int) -> HttpResponse:
    progress = find_progress(pk)
    campaign = progress.campaign
    runs = list(campaign.runs.prefetch_related("mounts"))
    calendar = Calendar(progress) if campaign.is_editable else None
    flaws = serious(flaws_of(progress)) if campaign.is_frozen else []
    context = {
        "campaign": campaign,
        "progress": progress,
        "conformity": progress.conformity,
        "blocks": board.blocks(progress, unfolded="all" in request.GET),
        "summaries": [task for task in progress.tasks if task.step.collects and task.result],
        "rig_steps": [
            step
            for step in progress.programme.steps
            if step.rig and any(task.sourced for task in progress.of_step(step.key))
        ],
        "has_spares": campaign.is_editable
        and progress.programme.sample.is_minimum
        and not progress.programme.sample.is_random
        and len(progress.members) > campaign.sample_size
        and request.user.holds(Role.TECHNICIAN, Role.MANAGER),
        "is_out_of_date": campaign.is_editable
        and reference_test.current(campaign) != campaign.basis,
        "newly_needed": next_action.newly_needed(progress),
        "action": next_action.next_action(progress),
        "deviations": deviations_of(progress),
        "uncertified": {} if flaws else uncertified(progress),
        "flaws": flaws,
        "spoilt": _spoilt_members(progress, calendar) if calendar else [],
        "date_conflicts": list(calendar.conflicts()) if calendar else [],
        "removed_earlier": _removed_earlier(progress),
        "unmeasurable": unmeasurable(progress),
        "parts": runs + [mount for run in runs for mount in run.mounts.all()],
    }
    return render(request, "campaigns/detail.html", context)


def _spoilt_members(progress: Progress, calendar: Calendar) -> list[tuple[Member, pieces.Loss]]:
    """Return the members that were spoilt elsewhere and still have something to be done."""
    spoilt = calendar.spoilt
    wanted = {
        task.specimen
        for task in progress.tasks
        if spoilt and (task.state in (State.TO_DO, State.BLOCKED) or calendar.loss_before(task))
    }
    return [
        (member, spoilt[member.specimen_id])
        for member in progress.members
        if member.specimen_id in spoilt and member.specimen in wanted
    ]


def _removed_earlier(progress: Progress) -> int:
    campaign = progress.campaign
    if not (campaign.is_editable and any(step.form.removes for step in progress.programme.steps)):
        return 0
    return sum(
        count for key, count in pieces.removals(campaign.batch).items() if key != campaign.pk
    )


def step(request: Request, pk: int, key: str) -> HttpResponse:
    progress = find_progress(pk)
    task = find_task(progress, key)
    action = next_action.action_after(progress, task)
    context = {
        "campaign": progress.campaign,
        "task": task,
        "action": action,
        # What comes next may hang on another step's result.
        "awaited": task.calculation if task.state == State.PENDING else progress.awaited,
        "is_waiting": task.state == State.PENDING or (progress.is_calculating and not action),
    }
    return render(request, "campaigns/step.html", context)


@allow(Role.TECHNICIAN, Role.MANAGER)
def new(request: Request, batch_pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_pk)
    if not programmes_for(batch.product):
        messages.warning(
            request, _("This product has no tests yet. A QC manager can add an inspection to it.")
        )
        return redirect(batch.product)
    earlier = Campaign.objects.filter(revision__product=batch.product).order_by("pk")
    language = earlier.values_list("language", flat=True).last() or request.laboratory.language
    initial = {"language": language, **request.GET.dict()}

    def start(**values: Any) -> str:
        campaign = open_campaign(request.user, batch, **values)
        # Whoever drew a sample must first see which pieces to fetch.
        is_drawn = campaign.get_programme().sample.is_random
        if is_drawn or not request.user.holds(Role.TECHNICIAN):
            return campaign.get_absolute_url()
        return onward(Progress(campaign))

    return form_page(
        request,
        bind(request, CampaignForm, batch=batch, initial=initial),
        start,
        template="campaigns/new.html",
        title=_("New campaign for batch %(number)s") % {"number": batch},
        lead=batch.revision,
        product=batch.product,
        submit=_("Start the campaign"),
        back=batch.get_absolute_url(),
    )


@allow(Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
def cancel(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(cancel_campaign, request.user, campaign),
        then=campaign.get_absolute_url(),
        title=_("Cancel the campaign"),
        lead=_(
            "Its readings stay on record. Specimens that were never on a rig can be used again."
        ),
        submit=_("Cancel the campaign"),
    )


@allow(Role.MANAGER, Role.HEAD)
def resume(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(resume_campaign, request.user, campaign),
        then=campaign.get_absolute_url(),
        title=_("Resume the campaign"),
        lead=campaign,
        submit=_("Resume the campaign"),
    )


@allow(Role.MANAGER)
def move(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    labels = {"old": campaign.revision.label, "new": campaign.batch.revision.label}
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(move_campaign, request.user, campaign),
        then=campaign.get_absolute_url(),
        title=_("Move the campaign from revision %(old)s to %(new)s") % labels,
        lead=_("Its readings stay, and are judged again by the other drawing."),
    )


@require_POST
def recalculate(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    # If it was submitted meanwhile, its page says so.
    with suppress(ValidationError):
        calculating.recalculate(request.user, campaign)
    return redirect(campaign)


@allow(Role.MANAGER)
def decide(request: Request, batch_pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_pk)
    return form_page(
        request,
        bind(request, DecisionForm, batch=batch),
        partial(decisions.decide, request.user, batch),
        then=batch.get_absolute_url(),
        template="campaigns/decide.html",
        title=_("Decision on batch %(number)s") % {"number": batch},
        lead=batch.product,
        submit=_("Record the decision"),
        about=batch,
        batch=batch,
        set_aside=decisions.set_aside_failures(batch),
        objections=list(decisions.objections_to_release(request.user, batch)),
    )


@allow(Role.MANAGER)
def cure(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    return form_page(
        request,
        bind(request, CureForm),
        partial(decisions.record_cure, request.user, campaign),
        then=campaign.revision.product.get_absolute_url(),
        check=partial(decisions.require_curable, campaign),
        title=_("Record the cause and the remedy"),
        lead=f"{campaign.revision.product}: {campaign}",
        submit=_("Resume acceptance"),
    )
