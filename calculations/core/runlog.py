"""A fatigue run's log: which entries can be true, and what they add up to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from itertools import pairwise
from typing import Any

from calculations.core.inputs import Problem
from calculations.core.text import _, say

# Times are entered to the minute, and a drive keeps its nominal speed to about one per cent.
CLOCK_SLACK = timedelta(minutes=1)
SPEED_SLACK = Fraction(101, 100)
# A slow drive and a late look at the clock can explain this much of the time between two entries.
STANDSTILL_SLACK, STANDSTILL_SLACK_SHARE = timedelta(minutes=15), 0.02


class Kind(StrEnum):
    START = "start"
    READING = "reading"
    FRACTURE = "fracture"
    PAUSE = "pause"
    RESUME = "resume"
    END = "end"


@dataclass(frozen=True)
class Entry:
    kind: Kind
    at: datetime
    counter: int
    frequency_hz: Decimal | None = None
    # The one that broke.
    specimen: str | None = None
    # By specimen: what was set at the start, observed on the way, or found at a fracture.
    readings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Stretch:
    """The time between two entries. The frequency is None while the rig is paused."""

    first: Entry
    last: Entry
    frequency_hz: Decimal | None

    @property
    def duration(self) -> timedelta:
        return self.last.at - self.first.at

    @property
    def cycles(self) -> int:
        return self.last.counter - self.first.counter

    @property
    def standstill(self) -> timedelta:
        """The time that the counter does not account for."""
        running_s = self.cycles / float(self.frequency_hz) if self.frequency_hz else 0
        return max(self.duration - timedelta(seconds=running_s), timedelta())

    @property
    def unexplained(self) -> timedelta:
        """How long the rig must have stood while the log says that it ran."""
        slack = STANDSTILL_SLACK + (self.duration - self.standstill) * STANDSTILL_SLACK_SHARE
        return self.standstill if self.frequency_hz and self.standstill > slack else timedelta()


class Log:
    def __init__(self, entries: Sequence[Entry], specimens: Sequence[str]) -> None:
        self.specimens = specimens
        # The sort is stable: entries of one minute and count keep the order of their recording.
        self.entries = sorted(
            entries, key=lambda e: (e.at, e.kind != Kind.START, e.counter, e.kind == Kind.END)
        )

    @property
    def cycles(self) -> int:
        return self.entries[-1].counter - self.entries[0].counter if self.entries else 0

    @property
    def frequency_hz(self) -> Decimal | None:
        """The frequency last set."""
        return next((e.frequency_hz for e in reversed(self.entries) if e.frequency_hz), None)

    @property
    def is_paused(self) -> bool:
        switches = [e.kind for e in self.entries if e.kind in (Kind.PAUSE, Kind.RESUME)]
        return switches[-1:] == [Kind.PAUSE] and not self.has_ended

    @property
    def has_ended(self) -> bool:
        ended = any(entry.kind == Kind.END for entry in self.entries)
        return ended or all(self.fracture_of(specimen) for specimen in self.specimens)

    def fracture_of(self, specimen: str) -> Entry | None:
        fractures = (e for e in self.entries if e.kind == Kind.FRACTURE and e.specimen == specimen)
        return next(fractures, None)

    def as_seen_by(self, specimen: str) -> "Log":
        """The log up to that specimen's fracture, if it broke."""
        fracture = self.fracture_of(specimen)
        count = self.entries.index(fracture) + 1 if fracture else len(self.entries)
        return Log(self.entries[:count], [specimen])

    def stretches(self) -> Iterator[Stretch]:
        frequency_hz = None
        for first, last in pairwise(self.entries):
            if first.kind in (Kind.START, Kind.RESUME, Kind.PAUSE):
                frequency_hz = None if first.kind == Kind.PAUSE else first.frequency_hz
            yield Stretch(first, last, frequency_hz)

    def pauses(self) -> Iterator[timedelta]:
        """How long the rig stood before each time that it went on."""
        stopped_at = None
        for entry in self.entries:
            if entry.kind == Kind.PAUSE:
                stopped_at = entry.at
            elif entry.kind == Kind.RESUME and stopped_at:
                yield entry.at - stopped_at

    def problems(self) -> Iterator[Problem]:
        yield from self._order_problems()
        yield from self._counter_problems()

    def _order_problems(self) -> Iterator[Problem]:
        kinds = [entry.kind for entry in self.entries]
        if kinds and (kinds[0] != Kind.START or kinds.count(Kind.START) > 1):
            yield Problem("at", say(_("A run starts once, before all its other entries.")))
        broken: set[str | None] = set()
        paused = ended = False
        for entry in self.entries:
            if ended:
                yield Problem("at", say(_("Nothing can follow the end of the run.")))
            elif entry.kind == Kind.PAUSE and paused:
                yield Problem("at", say(_("The run is already paused at that time.")))
            elif entry.kind == Kind.RESUME and not paused:
                yield Problem("at", say(_("The run is not paused at that time.")))
            elif entry.kind == Kind.FRACTURE and entry.specimen in broken:
                yield Problem("specimen", say(_("This specimen has already broken.")))
            if entry.kind == Kind.FRACTURE:
                broken.add(entry.specimen)
            paused = entry.kind == Kind.PAUSE or (paused and entry.kind != Kind.RESUME)
            ended = entry.kind == Kind.END or broken >= set(self.specimens)

    def _counter_problems(self) -> Iterator[Problem]:
        possible_in_all = Fraction()
        for stretch in self.stretches():
            speed = Fraction(stretch.frequency_hz or 0) * SPEED_SLACK
            possible = speed * _seconds(stretch.duration)
            possible_in_all += possible
            slack = speed * _seconds(CLOCK_SLACK)
            # Counted from the start too, or many small readings would add their slacks up.
            counted = stretch.first.counter - self.entries[0].counter
            most = max(int(min(possible, possible_in_all - counted) + slack), 0)
            if stretch.cycles < 0:
                message = _("The counter cannot go back from {before} to {after}.")
            elif stretch.cycles and not speed:
                message = _("The counter cannot move from {before} to {after} during a pause.")
            elif stretch.cycles > most:
                message = _(
                    "The counter cannot get from {before} to {after} in that time: "
                    "at {frequency} Hz it reaches {most} at most."
                )
            else:
                continue
            yield Problem(
                "counter",
                say(
                    message,
                    before=stretch.first.counter,
                    after=stretch.last.counter,
                    frequency=stretch.frequency_hz or 0,
                    most=stretch.first.counter + most,
                ),
            )


def exposure(logs: Sequence[Log], specimen: str) -> dict[str, Any]:
    """What one specimen went through in its runs, named as methods take it."""
    own = sorted((log.as_seen_by(specimen) for log in logs), key=lambda log: log.entries[0].at)
    stretches = [stretch for log in own for stretch in log.stretches()]
    frequencies = [e.frequency_hz for log in own for e in log.entries if e.frequency_hz]
    pauses = [pause for log in own for pause in log.pauses()]
    pauses += [later.entries[0].at - _last_moved(earlier) for earlier, later in pairwise(own)]
    unlogged = [
        stretch.standstill for stretch in stretches if stretch.frequency_hz and stretch.cycles
    ]
    unlogged += _stalls(stretches)
    return {
        "cycles": sum(log.cycles for log in own),
        "broken": any(log.fracture_of(specimen) for log in own),
        "lowest_frequency_hz": str(min(frequencies)),
        "highest_frequency_hz": str(max(frequencies)),
        "longest_pause_s": _seconds(max(pauses, default=timedelta())),
        "longest_stop_s": _seconds(max(_stops(own), default=timedelta())),
        "longest_unlogged_s": _seconds(max(unlogged, default=timedelta())),
        "settings": [log.entries[0].readings.get(specimen, {}) for log in own],
        "observations": list(_observations(own, specimen)),
    }


def _observations(logs: Sequence[Log], specimen: str) -> Iterator[dict[str, Any]]:
    before = 0
    for log in logs:
        for entry in log.entries[1:]:
            if entry.kind != Kind.FRACTURE and (seen := entry.readings.get(specimen)):
                yield {"cycles": before + entry.counter - log.entries[0].counter, **seen}
        before += log.cycles


def _last_moved(log: Log) -> datetime:
    """A run that was paused and then ended has stood since the pause."""
    return next(e.at for e in log.entries if e.counter == log.entries[-1].counter)


def _stops(logs: Sequence[Log]) -> Iterator[timedelta]:
    """Each pause and each gap between runs, counted from when the rig must have stopped.

    A rig may have stood for hours before somebody found it standing and logged the pause.
    """
    stopped_at, is_logged = None, False
    for log in logs:
        for stretch in log.stretches():
            is_logged |= stretch.first.kind in (Kind.START, Kind.PAUSE)
            if stretch.cycles:
                if stopped_at and is_logged:
                    yield stretch.first.at - stopped_at
                slack = CLOCK_SLACK + stretch.duration * float(SPEED_SLACK - 1)
                unseen = stretch.standstill if stretch.standstill > slack else timedelta()
                stopped_at, is_logged = stretch.last.at - unseen, False


def _stalls(stretches: Sequence[Stretch]) -> Iterator[timedelta]:
    """Spells of an unmoving counter that are not all one logged pause."""
    spell: list[Stretch] = []
    for stretch in stretches:
        if not stretch.cycles:
            spell.append(stretch)
            continue
        pauses = sum(idle.first.kind == Kind.PAUSE for idle in spell)
        if pauses > 1 or any(idle.frequency_hz and idle.duration for idle in spell):
            yield spell[-1].last.at - spell[0].first.at
        spell = []


def _seconds(duration: timedelta) -> int:
    return round(duration.total_seconds())


def in_hours(duration: timedelta) -> Decimal:
    return round(Decimal(_seconds(duration)) / 3600, 1)
