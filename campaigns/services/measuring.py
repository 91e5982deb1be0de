from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.wording import words
from campaigns.models import Campaign, InstrumentUse, Measurement
from campaigns.progress import Progress, Slot
from campaigns.services.calculating import request_stale
from equipment.models import Equipment
from lims.localisation import local_value
from lims.models import Role, User
from lims.services import require_reason, service
from lims.trail import writing as trail
from specimens.models import Specimen


class NewerVersionError(Exception):
    """Somebody else saved this step after the form was opened."""


@service(Role.TECHNICIAN)
def record_measurement(
    actor: User,
    campaign: Campaign,
    step: str,
    specimen: Specimen | None = None,
    *,
    readings: Mapping[str, Any],
    instruments: Mapping[str, Equipment],
    measured_on: date,
    based_on: int = 0,
    reason: str = "",
) -> Measurement:
    """Store the version after `based_on`. Impossible readings raise `RefusedError`."""
    campaign.require_editable()
    progress = Progress(campaign)
    slot = progress.slot(step, specimen)
    if based_on != len(slot.measurements):
        raise NewerVersionError
    if slot.sourced is None or not slot.step.typed:
        raise ValidationError(_("This step cannot be entered before the earlier ones."))
    if slot.measurement:
        require_reason(reason)
    _check_day(progress, slot, measured_on)
    for need in slot.step.needs:
        instrument = instruments.get(need.key)
        if not instrument or not instrument.measures(need.quantity):
            message = _("Choose an instrument that measures this: %(quantity)s.")
            raise ValidationError({need.key: message % {"quantity": words(need.quantity.label)}})

    given = slot.step.method.input.read({**readings, **slot.sourced}).as_json()
    measurement = Measurement(
        campaign=campaign,
        step=step,
        specimen=slot.specimen,
        version=based_on + 1,
        readings={
            field.name: given[field.name] for field in slot.step.typed if field.name in given
        },
        measured_on=measured_on,
        reason=reason,
        recorded_by=actor,
    )
    trail.create(actor, measurement, reason=reason, replaces=slot.measurement)
    uses = [
        InstrumentUse(measurement=measurement, need=need.key, equipment=instruments[need.key])
        for need in slot.step.needs
    ]
    trail.create_many(actor, uses)
    request_stale(actor, campaign)
    return measurement


def _check_day(progress: Progress, slot: Slot, day: date) -> None:
    if day > timezone.localdate():
        raise ValidationError({"measured_on": _("This date has not come yet.")})
    if (made_on := progress.campaign.batch.made_on) and day < made_on:
        raise ValidationError({"measured_on": _("This is before the date of manufacture.")})
    for later in progress.slots:
        if any(earlier is slot for earlier in progress.leading_to(later)):
            for run in later.started_runs:
                if day > (started_on := timezone.localdate(run.starts_at)):
                    message = _("This is measured before the run, which started on %(day)s.")
                    raise ValidationError(
                        {"measured_on": message % {"day": local_value(started_on)}}
                    )
