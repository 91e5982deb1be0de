"""Keeping every step's calculation in line with its inputs."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from calculations.models import Calculation
from campaigns.models import Campaign, Evaluation, InstrumentUse, Measurement
from campaigns.sampling import heats, reference_test
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from campaigns.state.uncertainty import calculations_due
from lims import jobs
from lims.models import Job, Role, User
from lims.prepared import prepared
from lims.services import service
from lims.trail import writing as trail


def request_stale(actor: User | None, campaign: Campaign) -> None:
    if (found := reference_test.current(campaign)) != campaign.basis:
        trail.update(actor, campaign, basis=found)
    progress = Progress(campaign)
    if [_share(actor, task, original) for task, original in heats.to_share(progress)]:
        progress = Progress(campaign)
    due = calculations_due(progress)
    calculations = [
        Calculation(
            method=one.task.step.method.key,
            method_version=one.task.step.method.version,
            inputs=one.task.inputs,
            influences=one.influences,
        )
        for one in due
    ]
    jobs.request_many(actor, calculations)
    evaluations = [
        Evaluation(
            campaign=campaign, step=one.task.step.key, specimen=one.task.specimen, calculation=own
        )
        for one, own in zip(due, calculations, strict=True)
    ]
    trail.create_many(actor, evaluations)


def _share(actor: User | None, task: Task, original: Measurement) -> Measurement:
    copy = Measurement(
        campaign=task.campaign,
        step=task.step.key,
        version=len(task.measurements) + 1,
        readings=original.readings,
        measured_on=original.measured_on,
        shared_from=original,
        outside=original.outside,
        recorded_by=original.recorded_by,
    )
    trail.create(actor, copy, replaces=task.measurement)
    uses = original.uses.values("need", "equipment_id", "used_on")
    trail.create_many(actor, [InstrumentUse(measurement=copy, **use) for use in uses])
    return copy


@prepared
def _settled(first: int, last: int) -> QuerySet[Campaign]:
    own = Evaluation.objects.filter(calculation__gte=first, calculation__lte=last)
    waiting = Evaluation.objects.filter(
        campaign=OuterRef("pk"), calculation__state=Job.State.PENDING
    )
    found = Campaign.objects.filter(~Exists(waiting), pk__in=own.values("campaign"))
    return found.select_related("batch", "revision__product").order_by("pk")


def settled_by(jobs: Sequence[Calculation]) -> list[Campaign]:
    """Return the campaigns of these calculations that wait for no other calculation."""
    # Calculations that were requested together have consecutive keys.
    ranges = groupby(enumerate(job.pk for job in jobs), key=lambda pair: pair[1] - pair[0])
    keys = ([key for _place, key in own] for _offset, own in ranges)
    return list(dict.fromkeys(campaign for own in keys for campaign in _settled(own[0], own[-1])))


def carry_on(job: Calculation, **kwargs: Any) -> None:
    carry_on_after([job])


def carry_on_after(jobs: Sequence[Calculation], **kwargs: Any) -> None:
    """Start the steps that were waiting for calculations that have now ended."""
    for campaign in settled_by(jobs):
        if campaign.is_editable:
            request_stale(None, campaign)


@service(Role.TECHNICIAN)
def recalculate(actor: User, campaign: Campaign) -> None:
    """Calculate again the steps whose method, batch or reference test has changed."""
    campaign.require_editable()
    request_stale(actor, campaign)
