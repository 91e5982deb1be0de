"""Whether a campaign's dates make sense together.

The same rules refuse a date when it is typed, and block submission when a later correction of
another date has made it impossible.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.core.results import Finding
from calculations.core.text import say
from calculations.presentation.wording import words
from campaigns.models import Run
from campaigns.sampling.pieces import Fate, Loss, spoilt_elsewhere
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from lims.localisation import local_value
from lims.localisation.calendar import days_between

# The standards set no interval. Work further than this from the room's reading is a deviation.
ROOM_READING_LASTS = timedelta(days=30)


class Conflict(NamedTuple):
    task: Task
    message: str


class Calendar:
    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.receipt = progress.campaign.receipt
        self.spoilt = spoilt_elsewhere(progress.campaign)
        self._tasks = {(task.step.key, task.serial): task for task in progress.tasks}
        self._started = [task for task in progress.tasks if task.started_runs]

    def conflicts(self) -> Iterator[Conflict]:
        """Yield each stored date that cannot be true."""
        for task in self.progress.tasks:
            own = task.measurement
            if own and not own.shared_from_id and not task.is_waived:
                yield from (Conflict(task, one) for one in self.objections(task, own.measured_on))
            for run in task.started_runs:
                first, last = timezone.localdate(run.starts_at), _last_day_in(run, task)
                found = (*self._too_early(task, first), *self._after_loss(task, last))
                yield from (Conflict(task, one) for one in found)

    def objections(self, task: Task, day: date) -> Iterator[str]:
        """Yield the reasons why the task cannot have been measured on that day."""
        if day > timezone.localdate():
            yield _("This date is in the future.")
        yield from self._too_early(task, day)
        yield from self._after_loss(task, day)
        for later in self._started:
            if any(earlier is task for earlier in self.progress.leading_to(later)):
                started_on = timezone.localdate(min(run.starts_at for run in later.started_runs))
                if day > started_on:
                    message = _("Measure this before the run. The run started on %(day)s.")
                    yield message % {"day": local_value(started_on)}
                    return

    def loss_before(self, task: Task) -> Loss | None:
        """Return what spoilt the task's specimen before the task was carried out, if anything."""
        days = [_last_day_in(run, task) for run in task.started_runs]
        days += [task.measurement.measured_on] if task.measurement else []
        return self._loss_before(task, max(days)) if days else None

    def _loss_before(self, task: Task, day: date) -> Loss | None:
        loss = self.spoilt.get(task.specimen.pk) if task.specimen else None
        if not (loss and loss.day):
            return None
        # On the very day, a reading that was entered first is taken to have come first.
        is_new = not (task.measurement or task.started_runs) and loss.fate != Fate.FATIGUED
        return loss if loss.day < day or (loss.day == day and is_new) else None

    def _after_loss(self, task: Task, day: date) -> Iterator[str]:
        if loss := self._loss_before(task, day):
            message = _("Specimen %(serial)s could no longer be tested by then: %(loss)s.")
            yield message % {"serial": task.serial, "loss": loss}

    def _too_early(self, task: Task, day: date) -> Iterator[str]:
        if not self._needs_pieces(task):
            return
        if day < (self.progress.campaign.batch.made_on or day):
            yield _("This is before the date of manufacture.")
        if self.receipt and task.specimen and day < self.receipt.received_on:
            message = _("The specimens were received only on %(day)s.")
            yield message % {"day": local_value(self.receipt.received_on)}
        for earlier in self._followed_by(task):
            if (done_on := _done_on(earlier)) and day < done_on and self._needs_pieces(earlier):
                message = _("This comes after “%(step)s”, which is dated %(day)s.")
                yield message % {"step": words(earlier.step.title), "day": local_value(done_on)}

    def _followed_by(self, task: Task) -> Iterator[Task]:
        """Yield the tasks that must be done first, looking through the computed ones."""
        for key in task.step.follows:
            earlier = self._tasks.get((key, task.serial)) or self._tasks.get((key, ""))
            if earlier and not earlier.is_waived:
                is_computed = not (earlier.step.typed or earlier.step.rig)
                yield from self._followed_by(earlier) if is_computed else [earlier]

    def _needs_pieces(self, task: Task) -> bool:
        """Steel may be tested, and papers written, before the batch is made."""
        form, steps = task.step.form, self.progress.programme.steps
        if task.specimen or form.is_of_room or form.removes:
            return True
        return bool(form.instruments) and any(one.rig for one in steps[steps.index(task.step) :])


def _last_day_in(run: Run, task: Task) -> date:
    """Return the last day on which the run's log has the task's specimen on the rig."""
    log = run.log.as_seen_by(str(task.specimen and task.specimen.pk))
    return timezone.localdate(log.entries[-1].at)


def _done_on(task: Task) -> date | None:
    """Return the first day on which the task had something for later steps to use."""
    if task.specimen and task.started_runs:
        return _last_day_in(task.started_runs[0], task)
    if (own := task.measurement) is None:
        return None
    # A sheet is filled in over several days, and its date is the last of them.
    is_added_to = task.step.is_sheet and not own.reason
    return min(one.measured_on for one in task.measurements) if is_added_to else own.measured_on


def days_of_work(progress: Progress) -> set[date]:
    """Return the days on which this laboratory measured a specimen, or had one on a rig."""
    measured = (task.measurement for task in progress.tasks if task.specimen)
    days = {own.measured_on for own in measured if own and not own.outside_id}
    for run in progress.runs:
        days |= days_between(run.starts_at, run.log.entries[-1].at) if run.log.entries else set()
    return days


def stale_room_readings(progress: Progress) -> Iterator[Finding]:
    """Yield a deviation if a day of work on specimens is far from every reading of the room."""
    days = days_of_work(progress)
    for task in progress.tasks:
        if not (task.step.form.is_of_room and (own := task.measurement)):
            continue
        read = {own.measured_on, *(reading.day for reading in progress.room_readings)}
        if any(all(abs(day - one) > ROOM_READING_LASTS for one in read) for day in days):
            if read == {own.measured_on}:
                message = gettext_noop(
                    "The room was measured only on {day}, "
                    "and the test lasted from {first} to {last}."
                )
            else:
                message = gettext_noop(
                    "The room was measured too seldom in a test that lasted from {first} to {last}."
                )
            text = say(message, day=own.measured_on, first=min(days), last=max(days))
            yield Finding(step=task.step.title, text=text)
