"""The rows and cells that every export format is written from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.utils import timezone

from lims.localisation import local_value

Row = Sequence[object]
Cell = str | Decimal | date


@dataclass(frozen=True)
class Sheet:
    title: str
    # Gone through once, and never held together.
    rows: Iterable[Row]


def cell(value: object) -> Cell:
    """Convert a value to a cell by its type. Text that looks like a number stays text."""
    match value:
        case str() | Decimal():
            return value
        case int() | float() if not isinstance(value, bool):
            return Decimal(str(value))
        case datetime():
            # A spreadsheet knows no time zones.
            return timezone.make_naive(value).replace(microsecond=0)
        case date():
            return value
    return local_value(value)
