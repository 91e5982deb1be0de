"""The rigs' bookings laid out along a fortnight, in per cent of its length."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.utils import timezone

from campaigns.models import Run
from campaigns.rigs.availability import runs_during
from equipment.models import Equipment

DAYS = 14
# A short run must still be wide enough to see and to click.
MIN_WIDTH_PERCENT = 0.4


@dataclass(frozen=True)
class Bar:
    left: str
    width: str
    run: Run | None


class Timeline:
    def __init__(self, first_day: date, planned: tuple[datetime, datetime] | None = None) -> None:
        self.first_day = first_day
        self.earlier, self.later = first_day - timedelta(days=7), first_day + timedelta(days=7)
        self.days = [first_day + timedelta(days=offset) for offset in range(DAYS)]
        self.start = timezone.make_aware(datetime.combine(first_day, time()))
        self.end = self.start + timedelta(days=DAYS)
        self.midnights = [f"{100 * day / DAYS:.2f}%" for day in range(DAYS)]
        self.runs = runs_during(self.start, self.end)
        self.planned = self._bar(*planned, None) if planned else None
        now = timezone.now()
        self.now = self._bar(now, now, None) if self.start <= now < self.end else None

    def bars(self, rig: Equipment) -> list[Bar]:
        own = (run for run in self.runs if run.rig_id == rig.pk)
        return [self._bar(run.starts_at, run.busy_until, run) for run in own]

    def _bar(self, start: datetime, end: datetime, run: Run | None) -> Bar:
        left, right = (
            min(max((moment - self.start) / (self.end - self.start), 0), 1) * 100
            for moment in (start, end)
        )
        return Bar(f"{left:.2f}%", f"{max(right - left, MIN_WIDTH_PERCENT):.2f}%", run)
