"""Recording the room's air, and the reports of outside laboratories."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from calculations.core.steps import Step
from campaigns.models import Campaign, Measurement, OutsideReport, RoomReading
from lims.models import Role, User
from lims.services import require_reason, service, validated
from lims.services.files import store
from lims.trail import writing as trail


@service(Role.TECHNICIAN)
def record_room(
    actor: User, campaign: Campaign, *, also_for: Sequence[Campaign] = (), **details: Any
) -> RoomReading:
    """Record a reading of the room, also for the other campaigns that are in that room."""
    readings = []
    for one in (campaign, *Campaign.objects.filter(pk__in=[other.pk for other in also_for])):
        one.require_editable()
        reading = RoomReading(campaign=one, recorded_by=actor)
        validated(reading, **details)
        same = one.room_readings.filter(is_struck=False, **details).first()
        readings.append(same or trail.create(actor, reading))
    return readings[0]


@service(Role.TECHNICIAN)
def strike_room_reading(actor: User, reading: RoomReading, *, reason: str) -> RoomReading:
    reading.campaign.require_editable()
    require_reason(reason)
    return trail.update(actor, reading, reason=reason, is_struck=True)


def steps_to_send_out(campaign: Campaign) -> list[Step]:
    return [step for step in campaign.get_programme().steps if step.typed and not step.rig]


@service(Role.TECHNICIAN, Role.MANAGER)
def add_outside_report(
    actor: User, campaign: Campaign, *, file: UploadedFile[bytes], **details: Any
) -> OutsideReport:
    campaign.require_editable()
    report = OutsideReport(campaign=campaign, file=store(actor, file))
    _validate(report, details)
    return trail.create(actor, report)


@service(Role.TECHNICIAN, Role.MANAGER)
def correct_outside_report(
    actor: User,
    report: OutsideReport,
    *,
    reason: str,
    file: UploadedFile[bytes] | None = None,
    **details: Any,
) -> OutsideReport:
    """Correct a report's details or replace its file, unless a standing protocol cites it."""
    report.campaign.require_editable()
    cited = Measurement.objects.filter(outside=report, campaign__status__in=Campaign.CITING)
    if copy := cited.first():
        copy.campaign.require_uncited()
    if file:
        report.file = store(actor, file)
    _validate(report, details)
    require_reason(reason)
    return trail.update(actor, report, reason=reason)


def _validate(report: OutsideReport, details: dict[str, Any]) -> None:
    validated(report, **details)
    known = {step.key for step in steps_to_send_out(report.campaign)}
    if not report.steps or not known.issuperset(report.steps):
        raise ValidationError({"steps": _("Choose the steps whose results the report gives.")})
