"""When the next reading falls due on a specimen that is being run."""

from dataclasses import dataclass
from datetime import datetime

from django.utils import timezone

from campaigns.models import Run
from campaigns.models.runs import time_for
from campaigns.state.tasks import Task


@dataclass(frozen=True)
class Due:
    cycles: int
    # What the rig's own counter will show, and when; no time while the rig is paused.
    counter: int
    at: datetime | None

    @property
    def is_late(self) -> bool:
        return self.at is not None and self.at <= timezone.now()


def next_reading(task: Task) -> Due | None:
    run = task.unfinished_run
    if not run or not run.log.entries or (cycles := task.figures.get(run.work.due)) is None:
        return None
    last, to_go = run.log.entries[-1], cycles - task.cycles_run
    is_timed = run.status == Run.Status.RUNNING or to_go <= 0
    at = last.at + time_for(to_go, run.frequency) if is_timed else None
    return Due(cycles, last.counter + to_go, at)
