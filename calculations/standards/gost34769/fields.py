"""The constants and input fields that several of this standard's methods share."""

from collections.abc import Iterator, Sequence
from typing import Any

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.text import Text, _, say
from calculations.core.units import KN
from lims.numbers import Number

BASE_CYCLES = 10**7
MIN_ASSIGNED_YEARS = 22
MIN_FORCE_KN, MAX_FORCE_KN = 1, 10_000
# Wider than table А.1, which runs from 2 to 20.
MIN_SLOPE, MAX_SLOPE = 1, 30


def force(label: str, symbol: str = "", **options: Any) -> Any:
    return declare(label, symbol, KN, ge=MIN_FORCE_KN, le=MAX_FORCE_KN, **options)


def signed_slope(label: str = _("Slope of the curve"), **options: Any) -> Any:
    """A report may give the slope with its minus. Its input also needs `slope_problems`."""
    return declare(label, "m", ge=-MAX_SLOPE, le=MAX_SLOPE, **options)


def slope_problems(field: str, slope: Number | None) -> Iterator[Problem]:
    if slope is not None and -MIN_SLOPE < slope < MIN_SLOPE:
        yield Problem(field, say(_("Without its sign, it must be at least {ge}."), ge=MIN_SLOPE))


class Specimen(Input):
    serial: str = declare(_("Specimen"), max_length=60, default="")

    def title(self, place: int) -> Text:
        return say(_("Beam {serial}"), serial=self.serial or str(place))


def serial_problems(**tables: Sequence[Specimen]) -> Iterator[Problem]:
    """One beam must not be counted as two."""
    seen = set()
    for table, beams in tables.items():
        for row, beam in enumerate(beams):
            if beam.serial and beam.serial in seen:
                yield Problem(f"{table}.{row}.serial", say(_("This beam is already listed.")))
            seen.add(beam.serial)
