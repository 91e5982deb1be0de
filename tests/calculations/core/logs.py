"""Run logs, written in hours from the start."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

from calculations.core.runlog import Entry, Kind, Log

MONDAY = datetime(2026, 3, 2, 10, tzinfo=UTC)


def entry(kind, hours, counter, hz=5, **details):
    frequency_hz = Decimal(hz) if kind in ("start", "resume") else None
    return Entry(Kind(kind), MONDAY + timedelta(hours=hours), counter, frequency_hz, **details)


def log(*entries):
    return Log(entries, ["first", "second"])


# At 5 Hz an hour is 18 000 cycles.
START = entry("start", 0, 0)
