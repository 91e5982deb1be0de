"""Deviations in who did the work, and in the room on the days of a long test."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.core.inputs import RefusedError
from calculations.core.results import Finding
from calculations.core.text import say
from campaigns.models import RoomReading
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from lims.models import Authorisation, User

# The inputs of a standard's step about the room that a daily reading also has.
AIR = ("temperature_c", "humidity_percent")


def unauthorised_work(progress: Progress) -> Iterator[Finding]:
    """Yield a finding for each person who worked without an authorisation, if any are kept."""
    kept = list(Authorisation.objects.filter(is_struck=False))
    if not kept:
        return
    standard = progress.campaign.revision.product.standard
    lacking: dict[int, list[date]] = defaultdict(list)
    for person, day in _days_worked(progress):
        own = (one for one in kept if (one.person_id, one.standard) == (person, standard))
        if not any(one.covers(day) for one in own):
            lacking[person].append(day)
    message = gettext_noop("{name} was not authorised to test to this standard on {day}.")
    for user in User.objects.filter(pk__in=lacking).order_by("pk"):
        yield Finding(text=say(message, name=user.full_name, day=min(lacking[user.pk])))


def _days_worked(progress: Progress) -> Iterator[tuple[int, date]]:
    for task in progress.tasks:
        # A person's own correction replaces their mistyped date. Another person's does not.
        corrected: set[int] = set()
        for version in () if task.is_waived else reversed(task.measurements):
            if version.recorded_by_id not in corrected:
                day = timezone.localdate(version.recorded_at)
                yield version.recorded_by_id, day if version.outside_id else version.measured_on
            if version.reason:
                corrected.add(version.recorded_by_id)
    for run in progress.runs:
        for entry in run.standing_entries:
            yield entry.recorded_by_id, timezone.localdate(entry.at)
    for recording in progress.recordings:
        yield recording.recorded_by_id, timezone.localdate(recording.requested_at)


def room_out_of_limits(progress: Progress) -> Iterator[Finding]:
    """Judge each daily reading by the standard's own step about the room."""
    for task in progress.tasks:
        if task.step.form.is_of_room and task.inputs and not task.is_waived:
            for reading in progress.room_readings:
                yield from _judge(task, reading)


def _judge(task: Task, reading: RoomReading) -> Iterator[Finding]:
    inputs = task.inputs or {}
    air = {name: getattr(reading, name) for name in AIR if name in inputs}
    air = {name: value for name, value in air.items() if value is not None}
    try:
        checks = task.step.method.run(inputs | air).checks
    except RefusedError:
        return
    for check in checks:
        if check.field in air and not check.passed:
            label = say("{label}, {day}", label=check.label, day=reading.day)
            dated = check.model_copy(update={"label": label})
            yield Finding(step=task.step.title, clause=check.clause, check=dated)
