"""Writing a run's log. After each change the whole log must still be possible."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.runlog import CLOCK_SLACK
from calculations.presentation.wording import words
from campaigns.models import Run, RunEntry
from campaigns.models.runs import time_for
from campaigns.rigs.watch import Watch
from campaigns.services.bookings import require_measured_before, require_unspoilt
from campaigns.services.calculating import request_stale
from campaigns.services.following import follow, sharing_pieces
from campaigns.services.replacements import bring_back
from campaigns.state.disputes import dispute_of
from campaigns.state.progress import Progress
from lims.localisation import local_value
from lims.models import Role, User
from lims.services import files, require_reason, service, validated
from lims.trail import writing as trail
from specimens.models import Specimen

Kind = RunEntry.Kind


@service(Role.TECHNICIAN)
def log_entry(
    actor: User,
    run: Run,
    *,
    kind: str,
    photos: Iterable[UploadedFile[bytes]] = (),
    resumed_at: datetime | None = None,
    **values: Any,
) -> RunEntry:
    """Add an entry to the log. A pause that is already over must come with `resumed_at`."""
    entry = _new_entry(actor, run, kind, values)
    if same := next((one for one in run.standing_entries if _is_copy(entry, one)), None):
        return same
    trail.create(actor, entry)
    if resumed_at:
        if not entry.at <= resumed_at <= timezone.now() + CLOCK_SLACK:
            raise ValidationError({"resumed_at": _("This must be between the pause and now.")})
        before = [e.frequency_hz for e in run.log.entries if e.frequency_hz and e.at <= entry.at]
        frequency_hz = before[-1] if before else run.frequency
        values = {"at": resumed_at, "counter": entry.counter, "frequency_hz": frequency_hz}
        trail.create(actor, _new_entry(actor, run, Kind.RESUME, values))
    _follow_log(actor, run)
    if entry.specimen:
        files.attach(actor, run.mounts.get(specimen=entry.specimen), files=photos)
    return entry


@service(Role.TECHNICIAN)
def correct_entry(actor: User, entry: RunEntry, *, reason: str, **values: Any) -> RunEntry:
    corrected = _new_entry(actor, entry.run, entry.kind, values)
    _strike(actor, entry, reason)
    trail.create(actor, corrected, reason=reason, replaces=entry)
    _follow_log(actor, entry.run)
    return corrected


@service(Role.TECHNICIAN)
def strike_entry(actor: User, entry: RunEntry, *, reason: str) -> RunEntry:
    """Strike out an entry made by mistake. Striking a pause also strikes its resumption."""
    standing = entry.run.standing_entries
    _strike(actor, entry, reason)
    if entry.kind == Kind.PAUSE:
        later = standing[standing.index(entry) :]
        if resumption := next((other for other in later if other.kind == Kind.RESUME), None):
            _strike(actor, resumption, reason)
    _follow_log(actor, entry.run)
    return entry


@service(Role.MANAGER, Role.HEAD)
def confirm_count(actor: User, run: Run, *, reason: str) -> Run:
    """Rule that the log is right and the controller was wrong. The protocol prints both counts."""
    run.campaign.require_editable()
    dispute = dispute_of(run)
    if dispute is None or dispute.is_settled:
        raise ValidationError(_("The rig's reports do not contradict this log."))
    if actor in run.campaign.testers():
        raise ValidationError(_("You took part in this test, so somebody else must approve it."))
    require_reason(reason)
    values = {"confirmed_cycles": dispute.logged_cycles, "confirmation": f"{actor}: {reason}"}
    return trail.update(actor, run, reason=reason, **values)


def _is_copy(entry: RunEntry, stored: RunEntry) -> bool:
    """Return whether the entry says just what a stored one does, as when it is sent twice."""
    is_alike = (entry.note, entry.fracture_kind) == (stored.note, stored.fracture_kind)
    return is_alike and entry.as_logged() == stored.as_logged()


def _strike(actor: User, entry: RunEntry, reason: str) -> None:
    entry.run.campaign.require_editable()
    if entry.is_struck:
        raise ValidationError(_("Somebody has already corrected this entry."))
    require_reason(reason)
    trail.update(actor, entry, reason=reason, is_struck=True, struck_by=actor)


def _new_entry(actor: User, run: Run, kind: str, values: dict[str, Any]) -> RunEntry:
    run.campaign.require_editable()
    if run.status == Run.Status.CANCELLED:
        raise ValidationError(_("This booking was cancelled."))
    entry = RunEntry(run=run, kind=kind, recorded_by=actor)
    readings = values.pop("readings", {})
    validated(entry, **values)
    if entry.at > timezone.now() + CLOCK_SLACK:
        raise ValidationError({"at": _("This time is in the future.")})
    if kind in (Kind.START, Kind.RESUME) and not (entry.frequency_hz or 0) > 0:
        raise ValidationError({"frequency_hz": _("Enter the frequency.")})
    if kind == Kind.PAUSE:
        require_reason(entry.note, "note")
    is_classed = entry.fracture_label or not (run.work.fracture_kinds or entry.fracture_kind)
    if kind == Kind.FRACTURE and not (entry.specimen in run.specimens and is_classed):
        raise ValidationError(_("Choose the specimen that broke and the kind of its fracture."))
    if kind == Kind.START:
        _require_regime(run, entry)
    entry.readings = _read_readings(run, entry, readings)
    return entry


def _require_regime(run: Run, entry: RunEntry) -> None:
    progress = Progress(run.campaign)
    members = [specimen for specimen in run.specimens if specimen in progress.specimens]
    if not all(progress.regime_of(run.work, specimen) for specimen in members):
        raise ValidationError(_("The regime is not up to date. Finish the earlier steps first."))
    require_unspoilt(progress, members, entry.at, "at")
    require_measured_before(progress, run.step, members, entry.at, "at")


def _read_readings(run: Run, entry: RunEntry, given: Mapping[str, Any]) -> dict[str, Any]:
    """Settings are needed for every specimen, details for the broken one, observations for any."""
    keys = [str(specimen.pk) for specimen in run.specimens]
    if (model := run.work.readings_of(entry.kind)) is None:
        return {}
    if entry.kind == Kind.FRACTURE:
        keys = [str(entry.specimen_id)]
    elif entry.kind != Kind.START:
        keys = [key for key in keys if given.get(key)]
    readings = {key: model.read(given.get(key, {})).as_json() for key in keys}
    names = {field.name for field in run.fields_of_entry(entry.kind)}
    if entry.kind == Kind.START and any(own.keys() != names for own in readings.values()):
        raise ValidationError(_("Enter what was set on the rig for each specimen."))
    return readings


def _follow_log(actor: User, run: Run) -> None:
    """Refuse a log that cannot be true; otherwise bring the run and its results in line."""
    run.refresh_from_db()
    log, specimens = run.log, run.specimens
    if problem := next(log.problems(), None):
        raise ValidationError({problem.field: words(problem.message)})
    if not log.entries:
        finish = run.starts_at + time_for(run.target_cycles, run.frequency_hz)
        trail.update(actor, run, status=Run.Status.BOOKED, ends_at=finish, strays=[])
    else:
        _require_no_overlap(run, specimens)
        status, finish = Run.Status.ENDED, log.entries[-1].at
        if not log.has_ended:
            status = Run.Status.PAUSED if log.is_paused else Run.Status.RUNNING
            finish += time_for(run.target_cycles - log.cycles, run.frequency)
        strays = Watch(run).deviations() if log.has_ended else []
        run.strays = [text.model_dump(mode="json") for text in strays]
        trail.update(actor, run, status=status, starts_at=log.entries[0].at, ends_at=finish)
    for specimen in specimens:
        if log.fracture_of(str(specimen.pk)):
            bring_back(actor, run.campaign, specimen)
    request_stale(actor, run.campaign)
    follow(actor, sharing_pieces(run.campaign, specimens))


def _require_no_overlap(run: Run, specimens: list[Specimen]) -> None:
    """Refuse a rig or a specimen in two runs at once. A run that has not started is ignored."""
    first, last = run.log.entries[0].at, run.log.entries[-1].at
    others = Run.objects.exclude(pk=run.pk).filter(
        Q(rig=run.rig) | Q(mounts__specimen__in=specimens),
        Q(status=Run.Status.ENDED, ends_at__gt=first) | Q(status__in=Run.UNDER_WAY),
        Q(starts_at__lt=last) | Q(starts_at=first),
    )
    if other := others.first():
        message = _("The rig or a specimen was then in another run: %(run)s, from %(start)s.")
        raise ValidationError(
            {"at": message % {"run": other, "start": local_value(other.starts_at)}}
        )
    for earlier in Run.objects.filter(mounts__specimen__in=specimens).distinct():
        for mount in earlier.mounts.all():
            fracture = earlier.log.fracture_of(str(mount.specimen_id))
            if not fracture:
                continue
            later = RunEntry.objects.filter(run__mounts__specimen=mount.specimen, is_struck=False)
            if later.exclude(run=earlier).filter(at__gt=fracture.at).exists():
                raise ValidationError(_("A broken specimen cannot be in a later run."))
