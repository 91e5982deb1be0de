"""A technician takes what the rig reported into the run's log."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from campaigns.models import Run, RunEntry
from campaigns.rigs.stops import logged_pause
from campaigns.rigs.watch import Watch
from campaigns.services.runs import log_entry
from lims.models import Role, User
from lims.services import service

Kind = RunEntry.Kind


@service(Role.TECHNICIAN)
def confirm_reports(actor: User, run: Run, *, ends: bool, reason: str = "") -> Run:
    """Log the finished stops and, with `ends`, the end. `reason` is for stops that gave none."""
    watch, pause = Watch(run), logged_pause(run)
    stops = [stop for stop in watch.unlogged_stops if stop.resumed_at]
    has_news = ends or stops or (pause and pause.resumed_at)
    if run.status not in Run.UNDER_WAY or watch.latest is None or not has_news:
        raise ValidationError(_("Everything that the rig reported is already in the log."))
    if ends and (watch.latest.is_running or not watch.is_ahead):
        raise ValidationError({"ends": _("The rig has not reported that it has stopped.")})
    if pause and pause.resumed_at:
        log_entry(
            actor,
            run,
            kind=Kind.RESUME,
            at=pause.resumed_at,
            counter=pause.counter,
            frequency_hz=pause.frequency_hz,
        )
    for stop in stops:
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
        at = max(watch.stopped_at, run.log.entries[-1].at)
        log_entry(actor, run, kind=Kind.END, at=at, counter=watch.latest.highest_counter)
    return run
