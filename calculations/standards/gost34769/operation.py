"""The service that annex А assumes: tracks, wagons and speeds (А.2, tables А.2 and А.3)."""

from decimal import Decimal
from typing import Any, NamedTuple

from calculations.sdk import KM_PER_H, MM, YEARS, Text, _, declare, say

KM_PER_H_IN_M_PER_S = Decimal("3.6")
LOAD_USE = Decimal("0.9")
DAILY_RUN_KM = Decimal(210)

TRACKS = {
    "straight": _("Straight track"),
    "large_radius": _("Wide curves"),
    "small_radius": _("Tight curves"),
}
TRACK_SHARES = {
    "straight": Decimal("0.65"),
    "large_radius": Decimal("0.20"),
    "small_radius": Decimal("0.15"),
}

WAGONS = {
    "covered": _("Covered wagon"),
    "flat": _("Flat wagon"),
    "gondola": _("Gondola"),
    "refrigerator": _("Refrigerator wagon"),
    "tank": _("Tank wagon"),
    "special": _("Special-purpose wagon"),
}
EMPTY_RUNS = {
    "covered": Decimal("0.31"),
    "flat": Decimal("0.37"),
    "gondola": Decimal("0.20"),
    "refrigerator": Decimal("0.49"),
    "tank": Decimal("0.50"),
    "special": Decimal("0.50"),
}

# By design speed, the share of the running time in each band from the first.
TIME_PERCENT = {
    90: (15, 30, 35, 13, 5, 2),
    100: (5, 12, 30, 20, 15, 10, 6, 2),
    120: (3, 7, 10, 18, 15, 15, 15, 9, 6, 2),
}
# As printed, though the bands' weighted means are a little different.
MEAN_SPEEDS_M_PER_S = {90: Decimal("17.0"), 100: Decimal("19.2"), 120: Decimal("22.4")}
DESIGN_SPEEDS = {speed: str(speed) for speed in TIME_PERCENT}


class Band(NamedTuple):
    """A row of table А.3, whose ends are whole numbers in km/h. It includes its upper end."""

    low_km_per_h: int
    high_km_per_h: int

    @property
    def mean_km_per_h(self) -> Decimal:
        return Decimal(self.low_km_per_h + self.high_km_per_h) / 2

    @property
    def mean_m_per_s(self) -> Decimal:
        return self.mean_km_per_h / KM_PER_H_IN_M_PER_S


BANDS = {1: Band(0, 45)} | {n: Band(27 + 9 * n, 36 + 9 * n) for n in range(2, 19)}


class Cell(NamedTuple):
    """One class of track in one band of speed."""

    track: str
    band: int


def time_shares(design_speed_km_per_h: int) -> dict[int, Decimal]:
    percents = enumerate(TIME_PERCENT[design_speed_km_per_h], start=1)
    return {band: Decimal(percent).scaleb(-2) for band, percent in percents}


def service_shares(design_speed_km_per_h: int) -> dict[Cell, Decimal]:
    """The share of the whole service in each cell that such a wagon runs in."""
    return {
        Cell(track, band): of_track * of_time
        for track, of_track in TRACK_SHARES.items()
        for band, of_time in time_shares(design_speed_km_per_h).items()
    }


def band_label(band: int) -> Text:
    low, high = BANDS[band]
    return say(_("{low}–{high} km/h"), low=low, high=high)


def cell_label(cell: Cell) -> Text:
    return say(_("{track}, {band}"), track=say(TRACKS[cell.track]), band=band_label(cell.band))


def track(**options: Any) -> Any:
    return declare(_("Track"), choices=TRACKS, **options)


def speed_band(**options: Any) -> Any:
    spans = {number: f"{low}–{high}" for number, (low, high) in BANDS.items()}
    return declare(_("Speed band"), "", KM_PER_H, choices=spans, **options)


def wagon(**options: Any) -> Any:
    return declare(_("Type of wagon"), choices=WAGONS, **options)


def design_speed(**options: Any) -> Any:
    return declare(_("Design speed"), "", KM_PER_H, choices=DESIGN_SPEEDS, **options)


def suspension_deflection(**options: Any) -> Any:
    label = _("Static deflection of the suspension")
    return declare(label, "f_1", MM, ge=1, le=1000, usual=(25, 150), **options)


def assigned_life(**options: Any) -> Any:
    return declare(_("Assigned service life"), "T_a", YEARS, ge=1, le=200, **options)
