"""The stops of a rig during a run, as its controller reported them."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby

from django.db.models import QuerySet
from django.utils import timezone

from calculations.core.runlog import Kind
from campaigns.models import RigMinute, Run
from lims.numbers import as_decimal, without_trailing_zeros

# A rig takes this long to come up to its amplitude, and to run down.
SETTLING = timedelta(minutes=1)
# Below this, a reported frequency says nothing about the speed of a run.
LEAST_FREQUENCY_HZ = 0.01


@dataclass(frozen=True)
class Stop:
    at: datetime
    counter: int
    reason: str = ""
    # Both are None while the rig still stands.
    resumed_at: datetime | None = None
    frequency_hz: Decimal | None = None


def minutes_of(run: Run) -> QuerySet[RigMinute]:
    if not run.log.entries:
        return RigMinute.objects.none()
    start, end = run.log.entries[0], run.log.entries[-1]
    rows = run.rig.minutes.filter(minute__gte=start.at - SETTLING, last_at__gte=start.at)
    # A tie must not be left to the order in which the reports arrived.
    rows = rows.order_by("minute", "last_at", "highest_counter", "-is_running")
    return rows.filter(minute__lte=end.at) if run.log.has_ended else rows


def frequency_of(row: RigMinute, run: Run) -> Decimal:
    highest = row.spans.get("frequency_hz", [0])[-1]
    if not row.is_running or highest < LEAST_FREQUENCY_HZ:
        return run.frequency
    return without_trailing_zeros(as_decimal(float(highest), 3))


def stops_of(run: Run) -> list[Stop]:
    """Group the reports into stops. Reports of one stop have the same counter value."""
    if not run.log.entries:
        return []
    start = run.log.entries[0]
    # In the minute of the start, the counter may still have shown the run before.
    standing = minutes_of(run).filter(
        is_running=False, first_at__gte=start.at + SETTLING, highest_counter__gt=start.counter
    )
    groups = groupby(standing.iterator(), key=lambda row: row.highest_counter)
    return [_stop(run, list(rows)) for _counter, rows in groups]


def logged_pause(run: Run) -> Stop | None:
    """The pause that the log has left open, with its end if the rig has since run."""
    if not run.log.is_paused:
        return None
    pause = [entry for entry in run.log.entries if entry.kind == Kind.PAUSE][-1]
    since = run.log.entries[-1].at
    running = minutes_of(run).filter(is_running=True, first_at__gte=since + SETTLING)
    return _resumed(run, Stop(pause.at, pause.counter), running, since)


def unlogged(run: Run, stops: list[Stop]) -> list[Stop]:
    """Return the stops that match no logged pause, either in time or in count."""
    pauses = [
        Stop(stretch.first.at, stretch.first.counter, resumed_at=stretch.last.at)
        for stretch in run.log.stretches()
        if stretch.frequency_hz is None
    ]
    pauses += filter(None, [logged_pause(run)])
    return [stop for stop in stops if not any(_agree(stop, pause) for pause in pauses)]


def _agree(stop: Stop, pause: Stop) -> bool:
    stop_end, pause_end = (one.resumed_at or timezone.now() for one in (stop, pause))
    overlap = pause.at - SETTLING <= stop_end and stop.at <= pause_end
    return overlap or stop.counter == pause.counter


def _stop(run: Run, rows: list[RigMinute]) -> Stop:
    """Estimate a stop's times from the counts, as a rig that is switched off reports nothing."""
    at, counter = _reached_at(rows[0]), rows[0].highest_counter
    before = minutes_of(run).filter(minute__lte=at, last_at__lt=at).last()
    if before and before.is_running and before.highest_counter <= counter:
        cycles, frequency_hz = counter - before.highest_counter, frequency_of(before, run)
        at = before.last_at + _time_for(cycles, frequency_hz, at - before.last_at)
    stop = Stop(at, counter, next((row.reason for row in rows if row.reason), ""))
    return _resumed(
        run, stop, minutes_of(run).filter(minute__gte=rows[-1].minute), rows[-1].last_at
    )


def _resumed(run: Run, stop: Stop, later: QuerySet[RigMinute], earliest: datetime) -> Stop:
    if (row := later.filter(highest_counter__gt=stop.counter).first()) is None:
        return stop
    frequency_hz, seen_at = frequency_of(row, run), _reached_at(row)
    running = _time_for(row.highest_counter - stop.counter, frequency_hz, seen_at - earliest)
    return Stop(stop.at, stop.counter, stop.reason, seen_at - running, frequency_hz)


def _reached_at(row: RigMinute) -> datetime:
    """The first moment at which the row's highest count is known to have stood."""
    return row.first_at if row.lowest_counter == row.highest_counter else row.last_at


def _time_for(cycles: int, frequency_hz: Decimal, at_most: timedelta) -> timedelta:
    return timedelta(seconds=min(cycles / float(frequency_hz), at_most.total_seconds()))
