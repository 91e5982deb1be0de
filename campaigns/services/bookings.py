from collections.abc import Sequence
from datetime import datetime
from math import inf
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from campaigns import booking
from campaigns.booking import Plan
from campaigns.models import Campaign, Mount, Run
from campaigns.progress import Progress
from equipment.models import Equipment
from lims.localisation import local_value
from lims.models import Role, User
from lims.services import require_reason, service
from lims.trail import writing as trail
from specimens.models import Specimen


@service(Role.TECHNICIAN)
def book_run(actor: User, campaign: Campaign, *, rig: Equipment, plan: Plan) -> Run:
    campaign.require_editable()
    progress = Progress(campaign)
    bookable = [slot.specimen for slot in progress.of_step(plan.step) if slot.can_be_booked]
    if not plan.specimens or any(specimen not in bookable for specimen in plan.specimens):
        message = _(
            "A specimen can be booked when it has its regime, is whole and is in no other run."
        )
        raise ValidationError({"specimens": message})
    _check(progress, plan, rig)
    run = trail.create(actor, Run(campaign=campaign, step=plan.step, rig=rig, **_columns(plan)))
    trail.create_many(actor, [Mount(run=run, specimen=specimen) for specimen in plan.specimens])
    return run


@service(Role.TECHNICIAN)
def change_booking(actor: User, run: Run, *, rig: Equipment, plan: Plan) -> Run:
    _require_booked(run)
    progress = Progress(run.campaign)
    if set(plan.specimens) != set(run.specimens):
        raise ValidationError(_("To run other specimens, cancel this booking and make another."))
    if not all(progress.regime_of(run.work, specimen) for specimen in run.specimens):
        raise ValidationError(_("The regime is not up to date. Finish the earlier steps first."))
    _check(progress, plan, rig, rebooking=run)
    return trail.update(actor, run, rig=rig, **_columns(plan))


@service(Role.TECHNICIAN, Role.MANAGER)
def cancel_booking(actor: User, run: Run, *, reason: str) -> Run:
    require_reason(reason)
    _require_booked(run)
    return trail.update(actor, run, reason=reason, status=Run.Status.CANCELLED)


def _require_booked(run: Run) -> None:
    run.campaign.require_editable()
    if run.status != Run.Status.BOOKED:
        raise ValidationError(_("Only a run that has not started can be moved or cancelled."))


def _check(progress: Progress, plan: Plan, rig: Equipment, rebooking: Run | None = None) -> None:
    lowest, highest = progress.plan.rig_work(plan.step).frequency_hz or (0, inf)
    if not lowest <= plan.frequency_hz <= highest:
        message = _("The standard allows from %(lowest)s to %(highest)s Hz.")
        raise ValidationError(
            {"frequency_hz": message % {"lowest": local_value(lowest), "highest": highest}}
        )
    require_measured_before(progress, plan.step, plan.specimens, plan.starts_at, "starts_at")
    if found := list(booking.objections(progress, plan, rig, rebooking=rebooking)):
        raise ValidationError({"rig": found})


def require_measured_before(
    progress: Progress, step: str, specimens: Sequence[Specimen], start: datetime, field: str
) -> None:
    if timezone.localdate(start) < (day := booking.ready_on(progress, step, specimens)):
        message = _("A run cannot start before its specimens were measured, on %(day)s.")
        raise ValidationError({field: message % {"day": local_value(day)}})
    earlier = (slot for one in specimens for slot in progress.leading_to(progress.slot(step, one)))
    for run in (run for slot in earlier for run in slot.started_runs if start < run.ends_at):
        message = _("This stage comes after %(run)s, which lasts until %(end)s.")
        raise ValidationError({field: message % {"run": run, "end": local_value(run.ends_at)}})


def _columns(plan: Plan) -> dict[str, Any]:
    names = ("drive", "frequency_hz", "target_cycles", "starts_at", "ends_at")
    return {name: getattr(plan, name) for name in names}
