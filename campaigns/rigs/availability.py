"""Which rig can take a planned run, and why the others cannot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext as _

from calculations.core.rigs import RigRun
from calculations.presentation.wording import words
from campaigns.models import Run
from campaigns.models.runs import time_for
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from equipment.models import Equipment
from lims.localisation import local_value
from lims.localisation.calendar import days_between
from specimens.models import Specimen


@dataclass(frozen=True)
class Booking:
    step: str
    specimens: Sequence[Specimen]
    drive: str
    frequency_hz: Decimal
    target_cycles: int
    starts_at: datetime

    @property
    def ends_at(self) -> datetime:
        return self.starts_at + time_for(self.target_cycles, self.frequency_hz)


def objections(
    progress: Progress, booking: Booking, rig: Equipment, *, rebooking: Run | None = None
) -> Iterator[str]:
    work = progress.programme.rig_work(booking.step)
    if not (rig.is_rig and rig.in_service):
        yield _("The rig is out of service.")
    if gaps := rig.uncertified(days_between(booking.starts_at, booking.ends_at)):
        yield _("The rig has no attestation on %(day)s.") % {"day": local_value(gaps[0])}
    if len(booking.specimens) > rig.positions:
        yield _("Too many specimens: the rig holds %(count)s.") % {"count": rig.positions}
    regimes = [regime for one in booking.specimens if (regime := progress.regime_of(work, one))]
    if len(regimes) < len(booking.specimens):
        yield _("The regime is not up to date. Finish the earlier steps first.")
    else:
        drive = work.drive(booking.drive)
        yield from map(words, work.shortfalls(rig.spans, drive, regimes, [booking.frequency_hz]))
    for other in runs_during(booking.starts_at, booking.ends_at):
        if other.rig_id == rig.pk and other != rebooking:
            yield _("%(run)s uses the rig from %(start)s to %(end)s.") % {
                "run": other,
                "start": local_value(other.starts_at),
                "end": local_value(other.busy_until),
            }


def at_earliest(progress: Progress, booking: Booking) -> Booking:
    """Return the booking, postponed if necessary until some rig can take it."""
    ends = (run.busy_until for run in Run.objects.filter(status__in=Run.UNFINISHED))
    rigs = rigs_in_service()
    for start in (booking.starts_at, *sorted(end for end in ends if end > booking.starts_at)):
        # A run's end can have seconds; a form's time cannot.
        later = replace(booking, starts_at=start + timedelta(seconds=-start.timestamp() % 60))
        if any(not any(objections(progress, later, rig)) for rig in rigs):
            return later
    return booking


def rigs_in_service() -> list[Equipment]:
    rigs = Equipment.objects.filter(kind=Equipment.Kind.RIG, in_service=True)
    return list(rigs.prefetch_related("certificates").order_by("name"))


def runs_during(start: datetime, end: datetime) -> list[Run]:
    runs = Run.objects.exclude(status=Run.Status.CANCELLED).filter(starts_at__lt=end)
    runs = runs.filter(Q(ends_at__gt=start) | Q(status__in=Run.UNDER_WAY))
    return [run for run in runs.select_related("campaign__batch") if run.busy_until > start]


def clashes(run: Run) -> list[Run]:
    """Find runs that overlap, because one started late or was paused."""
    if run.status not in Run.UNFINISHED:
        return []
    others = runs_during(run.starts_at, run.busy_until)
    return [other for other in others if other.rig_id == run.rig_id and other != run]


def ready_on(progress: Progress, step: str, specimens: Sequence[Specimen]) -> date:
    """Return the first day a run may start: that of the last measurement that it needs."""
    earlier = (task for one in specimens for task in progress.leading_to(progress.task(step, one)))
    return max(
        (task.measurement.measured_on for task in earlier if task.measurement), default=date.min
    )


def remaining_cycles(progress: Progress, work: RigRun, step: str) -> int:
    """Return the cycles still needed by the bookable specimen that has run the fewest."""
    done = [
        sum(run.log.cycles for run in s.runs) for s in progress.of_step(step) if s.can_be_booked
    ]
    base = progress.base_cycles(work)
    lacking = base - min(done, default=0)
    return lacking if lacking > 0 else base


def first_to_run(progress: Progress, step: str) -> list[Specimen]:
    """Propose the specimens with the fewest cycles, at most as many as the largest rig holds."""
    tasks = [task for task in progress.of_step(step) if task.can_be_booked]
    wanted = [task for task in tasks if not task.runs] or tasks
    room = max((rig.positions for rig in rigs_in_service() if _drives(rig, tasks)), default=None)
    return [task.specimen for task in wanted[:room] if task.specimen]


def _drives(rig: Equipment, tasks: Sequence[Task]) -> bool:
    drives = (drive for task in tasks[:1] if task.step.rig for drive in task.step.rig.drives)
    return any(all(rig.measures(s.quantity) for s in drive.settings) for drive in drives)
