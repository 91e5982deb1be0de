"""Keeping every step's calculation in line with its inputs."""

from typing import Any

from calculations.models import Calculation
from campaigns.models import Campaign, Evaluation, InstrumentUse, Measurement
from campaigns.sampling import heats, reference_test
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from campaigns.state.uncertainty import calculations_due
from lims import jobs
from lims.models import Job, Role, User
from lims.services import service
from lims.trail import writing as trail


def request_stale(actor: User | None, campaign: Campaign) -> None:
    if (found := reference_test.current(campaign)) != campaign.basis:
        trail.update(actor, campaign, basis=found)
    progress = Progress(campaign)
    if [_share(actor, task, original) for task, original in heats.to_share(progress)]:
        progress = Progress(campaign)
    for due in calculations_due(progress):
        task, method = due.task, due.task.step.method
        calculation = Calculation(
            method=method.key,
            method_version=method.version,
            inputs=task.inputs,
            influences=due.influences,
        )
        jobs.request(actor, calculation)
        evaluation = Evaluation(
            campaign=campaign, step=task.step.key, specimen=task.specimen, calculation=calculation
        )
        trail.create(actor, evaluation)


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


def carry_on(job: Calculation, **kwargs: Any) -> None:
    """Start the steps that were waiting for a calculation that has now finished."""
    evaluation = (
        Evaluation.objects.filter(calculation=job)
        .select_related("campaign__batch", "campaign__revision__product")
        .first()
    )
    if evaluation and evaluation.campaign.is_editable:
        # The last of a sheet's many calculations does it for them all.
        waiting = evaluation.campaign.evaluations.filter(calculation__state=Job.State.PENDING)
        if not waiting.exists():
            request_stale(None, evaluation.campaign)


@service(Role.TECHNICIAN)
def recalculate(actor: User, campaign: Campaign) -> None:
    """Calculate again the steps whose method, batch or reference test has changed."""
    campaign.require_editable()
    request_stale(actor, campaign)
