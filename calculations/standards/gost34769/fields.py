"""The constants and input fields that several of this standard's methods share."""

from collections.abc import Iterator, Sequence
from typing import Any

from calculations.sdk import KN, MM, Input, Number, Problem, Text, Usual, _, declare, say

BASE_CYCLES = 10**7
MIN_ASSIGNED_YEARS = 22
MIN_FORCE_KN, MAX_FORCE_KN = 1, 10_000
# Wider than table А.1, which runs from 2 to 20.
MIN_SLOPE, MAX_SLOPE = 1, 30

# Ressora's own ranges for a cast steel beam. A figure outside them raises a doubt.
USUAL_SLOPE = 2, 10
USUAL_LIMIT_KN = 100, 500
USUAL_AMPLITUDE_KN = 150, 650
USUAL_MEAN_FORCE_KN = 600, 1100
USUAL_TENSILE_MPA = 350, 1200
USUAL_WALL_MM = 8, 60

SLOPE_LABEL = _("Exponent of the fatigue curve")


def force(label: str, symbol: str = "", **options: Any) -> Any:
    return declare(label, symbol, KN, ge=MIN_FORCE_KN, le=MAX_FORCE_KN, **options)


def endurance_limit(label: str = _("Fatigue limit"), symbol: str = "", **options: Any) -> Any:
    return force(label, symbol, usual=USUAL_LIMIT_KN, **options)


def amplitude() -> Any:
    return force(_("Load amplitude"), "P_a", usual=USUAL_AMPLITUDE_KN)


def span(label: str, **options: Any) -> Any:
    return declare(label, unit=MM, gt=0, le=10_000, usual=(1000, 3000), default=None, **options)


def fractured(**options: Any) -> Any:
    return declare(_("Fractured"), hint=_("Or lost its bearing capacity."), **options)


def signed_slope(label: str = SLOPE_LABEL, **options: Any) -> Any:
    """Declare an exponent that may have a minus. Use `slope_problems` and `usual_slope` with it."""
    return declare(label, "m", ge=-MAX_SLOPE, le=MAX_SLOPE, **options)


def slope_problems(field: str, slope: Number | None) -> Iterator[Problem]:
    if slope is not None and -MIN_SLOPE < slope < MIN_SLOPE:
        yield Problem(field, say(_("Without its sign, it must be at least {ge}."), ge=MIN_SLOPE))


def usual_slope(field: str, slope: Number | None) -> Usual:
    low, high = USUAL_SLOPE
    return Usual(field, -high, -low) if slope and slope < 0 else Usual(field, low, high)


class Specimen(Input):
    serial: str = declare(_("Specimen"), max_length=60, default="")

    def title(self, place: int) -> Text:
        return say(_("Beam {serial}"), serial=self.serial or str(place))


class RunSpecimen(Specimen):
    milder_runs: int = declare(_("Runs set milder than the regime"), ge=0, le=1000, default=0)


def serial_problems(**tables: Sequence[Specimen]) -> Iterator[Problem]:
    """Refuse a beam that is listed twice."""
    seen = set()
    for table, beams in tables.items():
        for row, beam in enumerate(beams):
            if beam.serial and beam.serial in seen:
                yield Problem(f"{table}.{row}.serial", say(_("This beam is already listed.")))
            seen.add(beam.serial)
