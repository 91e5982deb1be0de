"""Holding what a file gave against what the form expects: the drawing's loads and heights."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from lims.localisation import local_number
from lims.numbers import as_decimal

# A test may stop short or go on, but a wrong unit changes a number about ten times or more.
MOST_RATIO = 4


def load_doubts(found: Sequence[Decimal], expected: Sequence[Decimal], unit: str) -> Iterator[str]:
    if found and expected and not 1 / MOST_RATIO <= max(found) / max(expected) <= MOST_RATIO:
        message = _(
            "The greatest load in the file is %(found)s %(unit)s, but the form expects about "
            "%(expected)s %(unit)s. Check the column and its unit."
        )
        yield message % {"found": _peak(found), "expected": _peak(expected), "unit": _(unit)}


def height_doubts(found_mm: Sequence[Decimal], free_height_mm: Decimal | None) -> Iterator[str]:
    if found_mm and free_height_mm and not free_height_mm / 2 < max(found_mm) <= free_height_mm:
        message = _(
            "The greatest height under load is %(found)s mm, but the free height is %(free)s mm. "
            "Check the column, its unit and the zero."
        )
        yield message % {"found": _peak(found_mm), "free": local_number(free_height_mm)}


def _peak(numbers: Sequence[Decimal]) -> str:
    return local_number(as_decimal(float(max(numbers))))
