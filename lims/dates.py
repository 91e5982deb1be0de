"""Dates as people type them.

Each form here has only one meaning, so all of them are read in every language. 03/04/2026 has two
meanings, and a year of two digits could be a day. Neither is read.
"""

import re
from datetime import date, datetime, time
from unicodedata import normalize

# A Russian keypad has a comma where the point would be.
DAY_FIRST = re.compile(r"(?P<day>\d\d?)[.,](?P<month>\d\d?)[.,](?P<year>\d{4})")
YEAR_FIRST = re.compile(r"(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?")
WITH_TIME = re.compile(r"(?P<day>\S+?),?\s+(?P<hour>\d\d?)[:.,](?P<minute>\d\d)")


def parse_day(text: str) -> date:
    """Read 24.12.2026, 2026/12/24, 2026年12月24日 or ISO 8601, or raise `ValueError`."""
    text = _plain(text)
    if found := DAY_FIRST.fullmatch(text) or YEAR_FIRST.fullmatch(text):
        return date(int(found["year"]), int(found["month"]), int(found["day"]))
    return date.fromisoformat(text)


def parse_moment(text: str) -> datetime:
    """Read a day and a time, or raise `ValueError`. A day alone is not taken for its midnight."""
    text = _plain(text)
    if found := WITH_TIME.fullmatch(text):
        clock = time(int(found["hour"]), int(found["minute"]))
        return datetime.combine(parse_day(found["day"]), clock)
    if ":" not in text:
        raise ValueError(f"{text!r} has no time of day")
    return datetime.fromisoformat(text)


def _plain(text: str) -> str:
    """A Chinese keyboard may type full-width digits and signs."""
    return normalize("NFKC", text).strip()
