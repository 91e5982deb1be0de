"""A technician takes what the rig reported into the run's log."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from campaigns.models import Run, RunEntry
from campaigns.reporting.watch import Watch
from campaigns.services.runs import log_entry
from lims.models import Role, User
from lims.services import service

Kind = RunEntry.Kind


@service(Role.TECHNICIAN)
def confirm_reports(actor: User, run: Run, *, ends: bool, reason: str = "") -> Run:
    """Log the finished stops and, with `ends`, the end. `reason` is for stops that gave none."""
    watch = Watch(run)
    if run.status not in Run.UNDER_WAY or watch.latest is None:
        raise ValidationError(_("The rig has reported nothing that the log lacks."))
    latest, stops, is_ahead = watch.latest, watch.unlogged_stops, watch.is_ahead
    if run.log.is_paused:
        paused = run.log.entries[-1]
        over = (s for s in watch.stops if s.resumed_at and s.resumed_at >= paused.at)
        if stop := next(over, None):
            log_entry(
                actor,
                run,
                kind=Kind.RESUME,
                at=stop.resumed_at,
                counter=paused.counter,
                frequency_hz=stop.frequency_hz,
            )
    for stop in (stop for stop in stops if stop.resumed_at):
        if not (note := stop.reason or reason.strip()):
            raise ValidationError({"reason": _("Give the reason.")})
        log_entry(
            actor,
            run,
            kind=Kind.PAUSE,
            at=stop.at,
            counter=stop.counter,
            note=note,
            resumed_at=stop.resumed_at,
        )
    if ends:
        if latest.is_running or not is_ahead:
            raise ValidationError({"ends": _("The rig has not reported that it has stopped.")})
        at = max(watch.stopped_at, run.log.entries[-1].at)
        log_entry(actor, run, kind=Kind.END, at=at, counter=latest.highest_counter)
    return run
