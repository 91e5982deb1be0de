"""Counts in a run's log that the rig's own reports contradict."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import chain
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.core.runlog import CLOCK_SLACK, SPEED_SLACK, Entry, Kind
from calculations.core.text import Text, say
from campaigns.models import RigMinute, Run

# Each hour keeps its first minute.
THINNED_AT_MOST = timedelta(minutes=61)

# A moment, and the rig's counter then.
Count = tuple[datetime, int]


class Dispute(NamedTuple):
    run: Run
    logged_cycles: int
    reported_cycles: int

    @property
    def is_settled(self) -> bool:
        """Return whether a reviewer has confirmed this very count."""
        return self.run.confirmed_cycles == self.logged_cycles

    @property
    def text(self) -> Text:
        message = gettext_noop(
            "Run no. {number}: the log gives {logged} cycles, but the rig reported {reported}."
        )
        number = str(self.run.pk)
        return say(message, number=number, logged=self.logged_cycles, reported=self.reported_cycles)

    @property
    def ruling(self) -> Text:
        """What the protocol prints once the dispute is settled."""
        message = gettext_noop("{dispute} The log's count was confirmed. {reason}")
        return say(message, dispute=self.text, reason=self.run.confirmation)


def dispute_of(run: Run) -> Dispute | None:
    """Return the last fracture or end whose count is more than the reports leave room for."""
    for entry in reversed(run.log.entries):
        if entry.kind in (Kind.FRACTURE, Kind.END) and (found := _dispute_at(run, entry)):
            return found
    return None


def _dispute_at(run: Run, entry: Entry) -> Dispute | None:
    start = run.log.entries[0]
    logged = entry.counter - start.counter
    rows = run.rig.minutes.filter(minute__range=(start.at, entry.at), last_at__lte=entry.at)
    reports = rows.order_by("minute", "last_at").values_list("last_at", "highest_counter")
    last = reports.last()
    if (last := _thinned_at(run, entry.at, last or (start.at, start.counter)) or last) is None:
        return None
    fastest_hz = float(max(one.frequency_hz or 0 for one in run.log.entries)) * SPEED_SLACK
    # The rig may have run on after its last report. Silence contradicts nothing.
    unheard = fastest_hz * (entry.at - last[0] + 2 * CLOCK_SLACK).total_seconds()
    if logged <= last[1] - start.counter + unheard:
        return None
    reported = _cycles_in(chain(reports.iterator(), [last]), start, fastest_hz)
    return Dispute(run, logged, reported) if logged > reported + unheard else None


def _thinned_at(run: Run, at: datetime, before: Count) -> Count | None:
    """Return the count at a moment whose reports were thinned out, so that it is no silence."""
    if timezone.now() - at < RigMinute.KEPT_WHOLE_FOR:
        return None
    later = run.rig.minutes.filter(minute__range=(at - THINNED_AT_MOST, at + THINNED_AT_MOST))
    if (end := later.filter(thinned_since__lte=at, last_at__gt=at).first()) is None:
        return None
    since, counter = before
    share = (at - since) / (end.last_at - since)
    return at, counter + round(share * (end.highest_counter - counter))


def _cycles_in(reports: Iterable[Count], start: Entry, fastest_hz: float) -> int:
    """Add the reports up. Where the counter was reset, assume that the rig ran all the while."""
    cycles, (last_at, last_counter) = 0, (start.at, start.counter)
    for at, counter in reports:
        is_reset = counter < last_counter
        cycles += (
            int(fastest_hz * (at - last_at).total_seconds()) if is_reset else counter - last_counter
        )
        last_at, last_counter = at, counter
    return cycles
