"""Keeping every step's calculation in line with its inputs."""

from typing import Any

from calculations.models import Calculation
from campaigns import basis, heats
from campaigns.models import Campaign, Evaluation, InstrumentUse, Measurement
from campaigns.progress import Progress
from campaigns.slots import Slot, State
from lims import jobs
from lims.models import Job, Role, User
from lims.services import service
from lims.trail import writing as trail


def request_stale(actor: User | None, campaign: Campaign) -> None:
    if (found := basis.current(campaign)) != campaign.basis:
        trail.update(actor, campaign, basis=found)
    progress = Progress(campaign)
    if [_share(actor, slot, original) for slot, original in heats.to_share(progress)]:
        progress = Progress(campaign)
    for slot in progress.in_state(State.STALE):
        if slot.inputs is not None:
            method = slot.step.method
            calculation = Calculation(
                method=method.key, method_version=method.version, inputs=slot.inputs
            )
            jobs.request(actor, calculation)
            evaluation = Evaluation(
                campaign=campaign,
                step=slot.step.key,
                specimen=slot.specimen,
                calculation=calculation,
            )
            trail.create(actor, evaluation)


def _share(actor: User | None, slot: Slot, original: Measurement) -> Measurement:
    copy = Measurement(
        campaign=slot.campaign,
        step=slot.step.key,
        version=len(slot.measurements) + 1,
        readings=original.readings,
        measured_on=original.measured_on,
        shared_from=original,
        recorded_by=original.recorded_by,
    )
    trail.create(actor, copy, replaces=slot.measurement)
    uses = original.uses.values("need", "equipment_id", "used_on")
    trail.create_many(actor, [InstrumentUse(measurement=copy, **use) for use in uses])
    return copy


def carry_on(job: Calculation, **kwargs: Any) -> None:
    """A finished calculation may be what the next step was waiting for."""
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
    """For a step that is out of date because its method, its batch or its basis has changed."""
    campaign.require_editable()
    request_stale(actor, campaign)
