"""Signals measured in service, whose cycles a worker counts."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from campaigns.models import Campaign, Recording
from campaigns.services.calculating import request_stale
from lims import jobs
from lims.models import Role, StoredFile, User
from lims.services import announce, files, require_in_bounds, require_reason, service
from lims.services.files import write_upload
from lims.trail import writing as trail


def add_recording(
    actor: User,
    campaign: Campaign,
    *,
    file: UploadedFile[bytes],
    conditions: Mapping[str, Any],
    reason: str = "",
    **details: Any,
) -> Recording:
    """Add a recording. The file is written before the lock is taken, so others do not wait."""
    actor.require(Role.TECHNICIAN)
    # Check before the file is written too, or each refusal would leave a file behind.
    require_in_bounds(Recording, sampling_hz=details["sampling_hz"], column=details.get("column"))
    _admit(campaign, conditions, reason)
    stored = write_upload(file)
    return _register(actor, campaign, stored, conditions=conditions, reason=reason, **details)


def _admit(campaign: Campaign, conditions: Mapping[str, Any], reason: str) -> dict[str, Any]:
    """Check that a recording may be added, and return its conditions as they are stored."""
    campaign.require_editable()
    if (model := campaign.get_programme().recorded_under) is None:
        raise ValidationError(_("This test takes no recordings."))
    known = model.read(conditions).as_json()
    if campaign.recordings.filter(
        conditions=known, counted__isnull=False, file__is_withdrawn=False
    ).exists():
        require_reason(reason)
    return known


@service(Role.TECHNICIAN)
def _register(
    actor: User,
    campaign: Campaign,
    file: StoredFile,
    *,
    conditions: Mapping[str, Any],
    quantity: str,
    sampling_hz: Decimal,
    column: int | None = None,
    reason: str = "",
) -> Recording:
    recording = Recording(
        campaign=campaign,
        conditions=_admit(campaign, conditions, reason),
        quantity=quantity,
        file=trail.create(actor, file),
        column=column,
        sampling_hz=sampling_hz,
        recorded_by=actor,
    )
    jobs.request(actor, recording, reason=reason)
    request_stale(actor, campaign)
    return recording


@service(Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
def withdraw_recording(actor: User, recording: Recording, *, reason: str) -> Recording:
    """Withdraw a wrong file. The recording that it replaced, if any, counts again."""
    campaign = recording.campaign
    if campaign.is_frozen and recording in campaign.recordings.current():
        raise ValidationError(_("A protocol rests on this recording. Return or amend it first."))
    files.withdraw(actor, recording.file, reason=reason)
    return announce(actor, recording)


def use_count(job: Recording, **kwargs: Any) -> None:
    if job.campaign.is_editable:
        request_stale(None, job.campaign)
