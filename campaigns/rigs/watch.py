"""A run as its rig's controller tells it: progress, stops, and what needs a person."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.core.text import Text, say
from campaigns.models import RigMinute, Run
from campaigns.models.runs import time_for
from campaigns.rigs.out_of_tolerance import strays
from campaigns.rigs.stops import (
    SETTLING,
    Stop,
    frequency_of,
    logged_pause,
    minutes_of,
    stops_of,
    unlogged,
)

SILENCE = timedelta(minutes=5)
PAUSE_WARNING_SHARE = 0.75


class Watch:
    def __init__(self, run: Run) -> None:
        self.run, self.log = run, run.log

    @cached_property
    def latest(self) -> RigMinute | None:
        return minutes_of(self.run).last()

    @property
    def is_ahead(self) -> bool:
        """Return whether the rig has reported something that is not yet in the log."""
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
        if (left := self.run.target_cycles - self.cycles) <= 0:
            return self.stopped_at
        since = self.latest.last_at if self.latest.is_running else timezone.now()
        return since + time_for(left, frequency_of(self.latest, self.run))

    @cached_property
    def stops(self) -> list[Stop]:
        return stops_of(self.run)

    @cached_property
    def unlogged_stops(self) -> list[Stop]:
        return unlogged(self.run, self.stops)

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
        pause = logged_pause(self.run)
        return pause.at if pause else None

    def alerts(self) -> Iterator[Text]:
        """Return the problems that somebody must attend to now."""
        if self.run.status not in Run.UNDER_WAY:
            return
        now, latest = timezone.now(), self.latest
        heard_at = latest.last_at if latest else self.run.starts_at
        is_heard = any(not token.is_revoked for token in self.run.rig.tokens.all())
        if is_heard and now - heard_at > SILENCE:
            minutes = (now - heard_at) // timedelta(minutes=1)
            yield say(gettext_noop("The rig has been silent for {minutes} min."), minutes=minutes)
        last = self.log.entries[-1]
        if latest and latest.first_at > last.at + SETTLING and not self.is_ahead:
            yield say(gettext_noop("The rig's counter is behind the log. It may have been reset."))
        if latest:
            yield from strays(self.run, self.stops, since=heard_at - 3 * SETTLING)
        limit_h, since = self.run.work.max_pause_hours, self.paused_since
        if self.cycles >= self.run.target_cycles:
            yield say(gettext_noop("The count is reached. Confirm the end of the run."))
        elif limit_h and since and now - since > PAUSE_WARNING_SHARE * timedelta(hours=limit_h):
            message = gettext_noop("The pause has lasted {hours} h, and its limit is {limit} h.")
            yield say(message, hours=(now - since) // timedelta(hours=1), limit=limit_h)

    def deviations(self) -> list[Text]:
        """Return the deviations that the rig reported over the whole run."""
        return list(strays(self.run, self.stops))
