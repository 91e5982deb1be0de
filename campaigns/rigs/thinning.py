"""Thinning a rig's old minutes, so that a year of reports does not fill the database.

Only minutes that say nothing new are deleted: those inside a steady stretch, whose counts lie on
the straight line between the minutes that stay, and whose figures are no hour's extremes.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from typing import Any

from django.db import transaction
from django.utils import timezone

from campaigns.models import RigMinute, RunEntry

# One transaction thins so long a time of one rig. A round of the scheduler has so many of them.
PART, PARTS_A_ROUND = timedelta(days=1), 10
# The minutes kept at each end of a stretch, where a rig settles and its figures are not judged.
EDGE = 3
# A count may be off the line by the cycles of so many seconds.
OFF_LINE_S = 5
MINUTE = timedelta(minutes=1)


def thin_old_minutes(**kwargs: Any) -> None:
    until = timezone.now() - RigMinute.KEPT_WHOLE_FOR
    due = RigMinute.objects.filter(is_reviewed=False, minute__lt=until - PART).order_by("minute")
    for _ in range(PARTS_A_ROUND):
        if (oldest := due.first()) is None:
            return
        _thin(oldest.rig_id, oldest.minute, oldest.minute + PART)


@transaction.atomic
def _thin(rig: int, since: datetime, until: datetime) -> None:
    minutes = RigMinute.objects.filter(rig=rig, minute__gte=since, minute__lt=until)
    # A late report must not widen a minute that is being deleted.
    locked = minutes.select_for_update().order_by("minute", "is_running")
    rows = sorted(locked, key=lambda row: row.last_at)
    entries = RunEntry.objects.filter(run__rig=rig, at__range=(since - MINUTE, until + MINUTE))
    spare, ends = list[int](), []
    for stretch in _stretches(rows, list(entries.values_list("at", flat=True))):
        kept = _kept_of(stretch)
        for first, last in pairwise(kept):
            between = stretch[first + 1 : last]
            if between and _lie_on_line(stretch[first], between, stretch[last]):
                spare += [row.pk for row in between]
                stretch[last].thinned_since = stretch[first].last_at
                ends.append(stretch[last])
    minutes.filter(pk__in=spare).delete()
    minutes.bulk_update(ends, ["thinned_since"])
    minutes.update(is_reviewed=True)


def _stretches(rows: list[RigMinute], logged: Sequence[datetime]) -> Iterator[list[RigMinute]]:
    """Split the minutes at each stop, start, silence, reset and entry of a log."""
    stretch = rows[:1]
    for one, following in pairwise(rows):
        is_logged = any(one.minute <= at < following.minute for at in logged)
        if is_logged or not _goes_on(one, following):
            yield stretch
            stretch = []
        stretch.append(following)
    yield stretch


def _goes_on(one: RigMinute, following: RigMinute) -> bool:
    is_alike = (one.is_running, one.reason) == (following.is_running, following.reason)
    # A minute that was reviewed before may be the end of a line that counts are held against.
    if one.is_reviewed or following.is_reviewed or following.minute - one.minute != MINUTE:
        return False
    if one.is_running:
        return is_alike and one.highest_counter <= following.lowest_counter
    return is_alike and one.lowest_counter == following.highest_counter


def _kept_of(stretch: list[RigMinute]) -> list[int]:
    """Return the places of its edges, and of each hour's first minute and extremes."""
    places = range(len(stretch))
    kept = {*places[:EDGE], *places[-EDGE:]}
    for _hour, group in groupby(places[EDGE:-EDGE], key=lambda place: stretch[place].minute.hour):
        hour = list(group)
        kept.add(hour[0])
        for name in {name for place in hour for name in stretch[place].spans}:
            figures = [(one, place) for place in hour for one in stretch[place].spans.get(name, ())]
            kept |= {min(figures)[1], max(figures)[1]}
    return sorted(kept)


def _lie_on_line(first: RigMinute, between: Sequence[RigMinute], last: RigMinute) -> bool:
    seconds = (last.last_at - first.last_at).total_seconds()
    speed_hz = (last.highest_counter - first.highest_counter) / seconds
    return all(
        abs(row.highest_counter - first.highest_counter - speed_hz * elapsed_s)
        <= speed_hz * OFF_LINE_S
        for row in between
        for elapsed_s in [(row.last_at - first.last_at).total_seconds()]
    )
