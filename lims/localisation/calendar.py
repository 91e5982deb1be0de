from calendar import monthrange
from datetime import date, datetime, timedelta

from django.utils import timezone


def months_after(day: date, months: int) -> date:
    """Return the same day some months later, or the last day of a shorter month."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def days_between(first: datetime, last: datetime) -> set[date]:
    start, end = timezone.localdate(first), timezone.localdate(last)
    return {start + timedelta(days=offset) for offset in range((end - start).days + 1)}
