from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from calculations.core.entries import Need
from calculations.core.working import figures_only
from calculations.presentation.wording import words
from campaigns.models import Campaign, InstrumentUse, Measurement, OutsideReport
from campaigns.review.dates import Calendar
from campaigns.sampling import heats
from campaigns.services.calculating import request_stale
from campaigns.services.following import follow, sharing_pieces
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from equipment.models import Equipment
from lims.models import Role, User
from lims.services import require_reason, service
from lims.services.files import keep_sources
from lims.trail import writing as trail
from specimens.models import Specimen

Readings = Mapping[str, Any]


class NewerVersionError(Exception):
    """Somebody else saved this step after the form was opened."""


class Use(NamedTuple):
    need: str
    equipment: Equipment
    day: date


class Origin(NamedTuple):
    """Where readings came from: the laboratory's own instruments, an outside report, or both."""

    uses: list[Use]
    outside: OutsideReport | None


class Version(NamedTuple):
    """A task's next measurement, checked but not yet stored."""

    task: Task
    readings: Readings
    origin: Origin
    reason: str


@service(Role.TECHNICIAN)
def record_measurement(
    actor: User,
    campaign: Campaign,
    step: str,
    specimen: Specimen | None = None,
    *,
    readings: Readings,
    instruments: Mapping[str, Equipment],
    measured_on: date,
    based_on: int = 0,
    reason: str = "",
    sources: Sequence[UploadedFile[bytes]] = (),
    outside: OutsideReport | None = None,
) -> Measurement:
    """Store the version after `based_on`. Impossible readings raise `RefusedError`."""
    campaign.require_editable()
    progress = Progress(campaign)
    task = progress.task(step, specimen)
    if based_on != len(task.measurements):
        raise NewerVersionError
    if failure := heats.standing_failure(task):
        message = _("The heat has failed this test. Correct it where it was entered: %(campaign)s.")
        raise ValidationError(message % {"campaign": failure.campaign})
    readings = checked_readings(task, readings)
    if task.measurement and not (task.may_be_added_to and _only_adds(task.readings, readings)):
        require_reason(reason)
    _check_day(Calendar(progress), task, measured_on)
    is_addition = task.measurement and not reason.strip()
    origin = _origin(task, readings, instruments, outside, measured_on, bool(is_addition))
    (measurement,) = _store(actor, [Version(task, readings, origin, reason)], measured_on)
    keep_sources(actor, [measurement], sources)
    request_stale(actor, campaign)
    follow(actor, heats.followers(campaign, step))
    if specimen and task.step.form.destroys:
        follow(actor, sharing_pieces(campaign, [specimen]))
    return measurement


@service(Role.TECHNICIAN)
def record_sheet(
    actor: User,
    campaign: Campaign,
    step: str,
    *,
    readings: Mapping[Specimen, Readings],
    instruments: Mapping[str, Equipment],
    measured_on: date,
    based_on: int = 0,
    reason: str = "",
    sources: Sequence[UploadedFile[bytes]] = (),
    outside: OutsideReport | None = None,
) -> list[Measurement]:
    """Store a new version for each specimen whose readings differ. `based_on` counts them all.

    Filling blanks needs no reason. A reason alone corrects the date and the instruments.
    """
    campaign.require_editable()
    progress = Progress(campaign)
    if based_on != sum(len(task.measurements) for task in progress.of_step(step)):
        raise NewerVersionError
    tasks = (progress.task(step, specimen) for specimen in readings)
    typed = [
        (task, checked_readings(task, own))
        for task, own in zip(tasks, readings.values(), strict=True)
    ]
    earlier = [task.measurement for task, _own in typed if task.measurement]
    prefetch_related_objects(earlier, "uses__equipment")
    changed = [(task, own) for task, own in typed if own != task.readings]
    if not changed and not reason.strip():
        raise ValidationError(
            _("Nothing has changed. To correct the date or the instruments, give the reason.")
        )
    versions, calendar = [], Calendar(progress)
    for task, own in changed or [pair for pair in typed if pair[0].measurement]:
        is_correction = not _only_adds(task.readings, own)
        if is_correction:
            require_reason(reason)
        _check_day(calendar, task, measured_on)
        origin = _origin(task, own, instruments, outside, measured_on, bool(changed))
        versions.append(Version(task, own, origin, reason if is_correction else ""))
    stored = _store(actor, versions, measured_on)
    keep_sources(actor, stored, sources)
    request_stale(actor, campaign)
    return stored


def _only_adds(saved: Readings, readings: Readings) -> bool:
    """Return whether the new readings only fill blanks or add rows, and change nothing."""
    return readings != saved and _keeps(saved, readings)


def _keeps(old: Any, new: Any) -> bool:
    if isinstance(old, list):
        return len(new or ()) >= len(old) and all(map(_keeps, old, new or ()))
    if isinstance(old, dict):
        return all(_keeps(part, new.get(name)) for name, part in old.items())
    return bool(old == new)


def _origin(
    task: Task,
    readings: Readings,
    instruments: Mapping[str, Equipment],
    outside: OutsideReport | None,
    day: date,
    keeps_earlier: bool,
) -> Origin:
    """Return the instruments, their days of use and the report. Unchanged readings keep theirs."""
    if outside and outside not in task.outside_reports:
        raise ValidationError({"outside": _("This report does not cover this step.")})
    if outside and day > outside.reported_on:
        raise ValidationError({"measured_on": _("This is after the date of the report.")})
    saved, uses = task.readings if keeps_earlier else {}, []
    earlier = task.measurement.uses.all() if task.measurement else ()
    kept = {n: old for n, old in saved.items() if isinstance(old, list) or readings.get(n) == old}
    fresh = {name: value for name, value in readings.items() if saved.get(name) != value}
    for need in task.step.form.instruments:
        if need.is_used_for(kept):
            uses += [Use(u.need, u.equipment, u.used_on) for u in earlier if u.need == need.key]
        if need.is_used_for(fresh) and not outside:
            uses.append(_use(task, need, instruments, day))
    if kept and task.measurement:
        outside = outside or task.measurement.outside
    return Origin(list(dict.fromkeys(uses)), outside)


def checked_readings(task: Task, readings: Readings) -> dict[str, Any]:
    """Return the readings as they are stored, or raise `RefusedError` if they are impossible."""
    if task.sourced is None or not task.step.typed:
        raise ValidationError(_("This step cannot be entered before the earlier ones."))
    parsed = task.step.method.input.read({**readings, **task.sourced})
    # Some readings prove impossible only in the calculation.
    with figures_only():
        task.step.method.function(parsed)
    given, asked = parsed.as_json(), task.step.asked(task.sourced)
    return {field.name: given[field.name] for field in asked if field.name in given}


def _use(task: Task, need: Need, instruments: Mapping[str, Equipment], day: date) -> Use:
    instrument = instruments.get(need.key)
    if not instrument or not instrument.measures(need.quantity):
        message = _("Choose an instrument that measures this: %(quantity)s.")
        raise ValidationError({need.key: message % {"quantity": words(need.quantity.label)}})
    # An instrument that was retired since may still stand in corrections of its own readings.
    own = {"measurement__campaign": task.campaign, "measurement__step": task.step.key}
    if not instrument.in_service and not instrument.uses.filter(**own).exists():
        raise ValidationError({need.key: _("This instrument is out of service.")})
    return Use(need.key, instrument, day)


def _store(actor: User, versions: Sequence[Version], day: date) -> list[Measurement]:
    measurements = [
        Measurement(
            campaign=task.campaign,
            step=task.step.key,
            specimen=task.specimen,
            version=len(task.measurements) + 1,
            readings=readings,
            measured_on=day,
            reason=reason,
            outside=origin.outside,
            recorded_by=actor,
        )
        for task, readings, origin, reason in versions
    ]
    pairs = list(zip(measurements, versions, strict=True))
    trail.create_versions(actor, [(new, one.task.measurement, one.reason) for new, one in pairs])
    uses = [
        InstrumentUse(measurement=new, need=use.need, equipment=use.equipment, used_on=use.day)
        for new, one in pairs
        for use in one.origin.uses
    ]
    trail.create_many(actor, uses)
    return measurements


def _check_day(calendar: Calendar, task: Task, day: date) -> None:
    if objection := next(calendar.objections(task, day), None):
        raise ValidationError({"measured_on": objection})
