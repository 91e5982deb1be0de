"""A run as its rig's controller tells it: progress, stops, and what needs a person."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from statistics import fmean

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.core.rigs import Setting
from calculations.core.text import Text, say
from campaigns.models import RigMinute, Run
from campaigns.models.runs import time_for
from campaigns.reporting.receiving import FIGURES
from lims.numbers import as_decimal, without_trailing_zeros

SILENCE = timedelta(minutes=5)
# A rig takes this long to come up to its amplitude, and to run down.
SETTLING = timedelta(minutes=1)
PAUSE_WARNING_SHARE = 0.75
# Where the standard gives no tolerance.
USUAL_TOLERANCE_PERCENT = 2


@dataclass(frozen=True)
class Stop:
    at: datetime
    counter: int
    reason: str
    # Both are None while the rig still stands.
    resumed_at: datetime | None
    frequency_hz: Decimal | None


def _frequency(row: RigMinute) -> Decimal | None:
    highest = row.spans.get("frequency_hz", [0])[-1]
    return without_trailing_zeros(as_decimal(float(highest), 3)) or None


class Watch:
    def __init__(self, run: Run) -> None:
        self.run, self.log = run, run.log

    def _reported(self) -> QuerySet[RigMinute]:
        if not self.log.entries:
            return RigMinute.objects.none()
        start, end = self.log.entries[0], self.log.entries[-1]
        rows = self.run.rig.minutes.filter(minute__gte=start.at - SETTLING, last_at__gte=start.at)
        return rows.filter(minute__lte=end.at) if self.log.has_ended else rows

    @cached_property
    def latest(self) -> RigMinute | None:
        return self._reported().last()

    @property
    def is_ahead(self) -> bool:
        """Whether the rig has said more than the log has."""
        latest = self.latest
        if not latest or self.run.status not in Run.UNDER_WAY:
            return False
        last = self.log.entries[-1]
        return latest.last_at >= last.at and latest.highest_counter >= last.counter

    @property
    def cycles(self) -> int:
        if not (self.latest and self.is_ahead):
            return self.log.cycles
        return self.latest.highest_counter - self.log.entries[0].counter

    @property
    def expected_finish(self) -> datetime:
        if not (self.latest and self.is_ahead):
            return self.run.expected_finish
        since = self.latest.last_at if self.latest.is_running else timezone.now()
        frequency_hz = _frequency(self.latest) or self.run.frequency
        return since + time_for(self.run.target_cycles - self.cycles, frequency_hz)

    @cached_property
    def stops(self) -> list[Stop]:
        """The counter stands still during one stop, and that tells it from the next."""
        standing = self._reported().filter(is_running=False)
        started_at = self.log.entries[0].counter if self.log.entries else 0
        return [
            self._stop(counter, list(rows))
            for counter, rows in groupby(standing.iterator(), key=lambda row: row.highest_counter)
            if counter > started_at
        ]

    def _stop(self, counter: int, rows: Sequence[RigMinute]) -> Stop:
        reason = next((row.reason for row in rows if row.reason), "")
        later = self._reported().filter(minute__gte=rows[-1].minute, highest_counter__gt=counter)
        if (following := later.first()) is None:
            return Stop(rows[0].first_at, counter, reason, None, None)
        # It may have been switched off meanwhile, so its next count says when it went on.
        frequency_hz = _frequency(following) or self.run.frequency
        running = timedelta(seconds=(following.highest_counter - counter) / float(frequency_hz))
        resumed_at = max(rows[-1].last_at, following.last_at - running)
        return Stop(rows[0].first_at, counter, reason, resumed_at, frequency_hz)

    @property
    def unlogged_stops(self) -> list[Stop]:
        pauses = [s for s in self.log.stretches() if s.frequency_hz is None]
        spans = [(pause.first.at, pause.last.at) for pause in pauses]
        spans += [(self.log.entries[-1].at, timezone.now())] if self.log.is_paused else []
        return [
            stop
            for stop in self.stops
            if not any(
                first - SETTLING <= (stop.resumed_at or timezone.now()) and stop.at <= last
                for first, last in spans
            )
        ]

    @property
    def stopped_at(self) -> datetime:
        """When the rig reached its last reported count."""
        if self.stops and not self.stops[-1].resumed_at:
            return self.stops[-1].at
        return self.latest.last_at if self.latest else self.run.starts_at

    @property
    def awaits_confirmation(self) -> bool:
        if not (self.latest and self.is_ahead):
            return False
        return not self.latest.is_running or self.log.is_paused or bool(self.unlogged_stops)

    @property
    def paused_since(self) -> datetime | None:
        if self.latest and self.is_ahead:
            if self.latest.is_running:
                return None
            if not self.log.is_paused:
                return self.stopped_at
        pauses = [entry.at for entry in self.log.entries if entry.kind == "pause"]
        return pauses[-1] if self.log.is_paused else None

    def alerts(self) -> Iterator[Text]:
        """What needs a person now."""
        if self.run.status not in Run.UNDER_WAY:
            return
        now, latest = timezone.now(), self.latest
        heard_at = latest.last_at if latest else self.run.starts_at
        is_heard = self.run.rig.tokens.filter(is_revoked=False).exists()
        if is_heard and now - heard_at > SILENCE:
            minutes = (now - heard_at) // timedelta(minutes=1)
            yield say(gettext_noop("The rig has been silent for {minutes} min."), minutes=minutes)
        last = self.log.entries[-1]
        if latest and latest.first_at > last.at + SETTLING and not self.is_ahead:
            yield say(gettext_noop("The rig's counter is behind the log. It may have been reset."))
        yield from self._strays(self._steady(since=heard_at - 3 * SETTLING))
        limit_h, since = self.run.work.max_pause_hours, self.paused_since
        if self.cycles >= self.run.target_cycles:
            yield say(gettext_noop("The count is reached. Confirm the end of the run."))
        elif limit_h and since and now - since > PAUSE_WARNING_SHARE * timedelta(hours=limit_h):
            message = gettext_noop("The pause has lasted {hours} h, and its limit is {limit} h.")
            yield say(message, hours=(now - since) // timedelta(hours=1), limit=limit_h)

    def deviations(self) -> list[Text]:
        """Over the whole run."""
        return list(self._strays(self._steady()))

    def _steady(self, since: datetime | None = None) -> Iterator[RigMinute]:
        rows = self._reported().filter(is_running=True)
        moments = [e.at for e in self.log.entries if e.kind != "reading"]
        moments += [at for stop in self.stops for at in (stop.at, stop.resumed_at) if at]
        for row in (rows.filter(minute__gte=since) if since else rows).iterator():
            if not any(row.first_at - SETTLING < at < row.last_at + SETTLING for at in moments):
                yield row

    def _strays(self, rows: Iterator[RigMinute]) -> Iterator[Text]:
        """The worst report of each setting that was out of its tolerance."""
        settings = self.run.work.drive(self.run.drive).settings
        worst: dict[Setting, tuple[float, float, float]] = {}
        for row in rows:
            for setting in settings:
                expected = self._expected(setting, row.first_at)
                percent = float(setting.max_error_percent or USUAL_TOLERANCE_PERCENT)
                tolerance = setting.max_error or expected * percent / 100
                for figure in row.spans.get(FIGURES[setting.quantity], ()) if expected else ():
                    if (off := round(abs(figure - expected) - tolerance, 9)) > 0:
                        worst[setting] = max(worst.get(setting, (0, 0, 0)), (off, figure, expected))
        for setting, (_off, figure, expected) in worst.items():
            yield say(
                gettext_noop("{quantity}: the rig reported {found} {unit} instead of {expected}."),
                quantity=say(setting.quantity.label),
                found=as_decimal(figure, 2),
                expected=as_decimal(expected, 2),
                unit=say(setting.quantity.unit),
            )

    def _expected(self, setting: Setting, at: datetime) -> float:
        """As set at the start, for the specimens that were still whole."""
        figures = [
            float(own[setting.name])
            for specimen, own in self.log.entries[0].readings.items()
            if not (fracture := self.log.fracture_of(specimen)) or fracture.at > at
        ]
        return sum(figures) if setting.adds_up or not figures else fmean(figures)
