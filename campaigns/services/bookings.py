from collections.abc import Sequence
from datetime import datetime
from math import inf
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.inputs import MESSAGES
from calculations.presentation.wording import words
from campaigns.models import Campaign, Mount, Run
from campaigns.rigs import availability
from campaigns.rigs.availability import Booking
from campaigns.sampling.pieces import spoilt_elsewhere
from campaigns.state.progress import Progress
from equipment.models import Equipment
from lims.localisation import local_value
from lims.models import Role, User
from lims.services import require_in_bounds, require_reason, service
from lims.trail import writing as trail
from specimens.models import Specimen


@service(Role.TECHNICIAN)
def book_run(actor: User, campaign: Campaign, *, rig: Equipment, booking: Booking) -> Run:
    campaign.require_editable()
    progress = Progress(campaign)
    bookable = [task.specimen for task in progress.of_step(booking.step) if task.can_be_booked]
    if not booking.specimens or any(specimen not in bookable for specimen in booking.specimens):
        message = _(
            "A specimen can be booked when it has its regime, is whole and is in no other run."
        )
        raise ValidationError({"specimens": message})
    _check(progress, booking, rig)
    run = trail.create(
        actor, Run(campaign=campaign, step=booking.step, rig=rig, **_columns(booking))
    )
    trail.create_many(actor, [Mount(run=run, specimen=specimen) for specimen in booking.specimens])
    return run


@service(Role.TECHNICIAN)
def change_booking(actor: User, run: Run, *, rig: Equipment, booking: Booking) -> Run:
    _require_booked(run)
    progress = Progress(run.campaign)
    if set(booking.specimens) != set(run.specimens):
        raise ValidationError(_("To run other specimens, cancel this booking and make another."))
    if not all(progress.regime_of(run.work, specimen) for specimen in run.specimens):
        raise ValidationError(_("The regime is not up to date. Finish the earlier steps first."))
    _check(progress, booking, rig, rebooking=run)
    return trail.update(actor, run, rig=rig, **_columns(booking))


@service(Role.TECHNICIAN, Role.MANAGER)
def cancel_booking(actor: User, run: Run, *, reason: str) -> Run:
    _require_booked(run)
    require_reason(reason)
    return trail.update(actor, run, reason=reason, status=Run.Status.CANCELLED)


def _require_booked(run: Run) -> None:
    run.campaign.require_editable()
    if run.status != Run.Status.BOOKED:
        raise ValidationError(_("Only a run that has not started can be moved or cancelled."))


def _check(
    progress: Progress, booking: Booking, rig: Equipment, rebooking: Run | None = None
) -> None:
    work = progress.programme.rig_work(booking.step)
    if booking.drive not in (drives := [drive.key for drive in work.drives]):
        message = words(MESSAGES["choice"]).format(options="; ".join(drives))
        raise ValidationError({"drive": message})
    require_in_bounds(Run, frequency_hz=booking.frequency_hz, target_cycles=booking.target_cycles)
    lowest, highest = work.frequency_hz or (0, inf)
    if not lowest <= booking.frequency_hz <= highest:
        message = _("The standard allows from %(lowest)s to %(highest)s Hz.")
        raise ValidationError(
            {"frequency_hz": message % {"lowest": local_value(lowest), "highest": highest}}
        )
    require_unspoilt(progress, booking.specimens, booking.starts_at, "specimens")
    require_measured_before(
        progress, booking.step, booking.specimens, booking.starts_at, "starts_at"
    )
    if found := list(availability.objections(progress, booking, rig, rebooking=rebooking)):
        raise ValidationError({"rig": found})


def require_unspoilt(
    progress: Progress, specimens: Sequence[Specimen], start: datetime, field: str
) -> None:
    spoilt = spoilt_elsewhere(progress.campaign)
    for specimen in specimens:
        if (loss := spoilt.get(specimen.pk)) and loss.day and loss.day <= timezone.localdate(start):
            message = _("Specimen %(serial)s could no longer be tested by then: %(loss)s.")
            raise ValidationError({field: message % {"serial": specimen, "loss": loss}})


def require_measured_before(
    progress: Progress, step: str, specimens: Sequence[Specimen], start: datetime, field: str
) -> None:
    if timezone.localdate(start) < (day := availability.ready_on(progress, step, specimens)):
        message = _("A run cannot start before its specimens were measured, on %(day)s.")
        raise ValidationError({field: message % {"day": local_value(day)}})
    earlier = (task for one in specimens for task in progress.leading_to(progress.task(step, one)))
    for run in (run for task in earlier for run in task.started_runs if start < run.ends_at):
        message = _("This stage comes after %(run)s, which lasts until %(end)s.")
        raise ValidationError({field: message % {"run": run, "end": local_value(run.ends_at)}})


def _columns(booking: Booking) -> dict[str, Any]:
    names = ("drive", "frequency_hz", "target_cycles", "starts_at", "ends_at")
    return {name: getattr(booking, name) for name in names}
