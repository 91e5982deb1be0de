"""The sums of formulas (А.1)–(А.4), and which tracks and speeds they come from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from calculations.sdk import KM_PER_H, PERCENT, Chart, Output, Series, Working, _, say
from calculations.standards.gost34769 import operation
from calculations.standards.gost34769.operation import (
    BANDS,
    TRACK_SHARES,
    TRACKS,
    Cell,
)
from calculations.standards.gost34769.service_life.amplitudes import equivalent


def _for_tracks(
    suffix: str, symbol: str, unit: str, digits: int, *labels: str
) -> dict[str, Output]:
    return {
        track: Output(f"{track}_{suffix}", label, f"{symbol}{k}", unit, "А.2", digits)
        for k, (track, label) in enumerate(zip(TRACKS, labels, strict=True), start=1)
    }


TRACK_AMPLITUDES = _for_tracks(
    "amplitude",
    "a_e",
    "",
    2,
    _("Equivalent amplitude on straight track"),
    _("Equivalent amplitude in wide curves"),
    _("Equivalent amplitude in tight curves"),
)
TRACK_DAMAGES = _for_tracks(
    "damage_percent",
    "D_",
    PERCENT,
    1,
    _("Damage done on straight track"),
    _("Damage done in wide curves"),
    _("Damage done in tight curves"),
)
AMPLITUDE = Output("equivalent_amplitude", _("Equivalent amplitude"), "a_e", "", "А.2", 2)
WORST_BAND = Output("worst_speed_band", _("Most damaging speed band (table А.3)"), "", "", "А.2", 0)
WORST_SPEED = Output("worst_speed_km_per_h", _("Its mean speed"), "", KM_PER_H, "А.2", 1)
WORST_DAMAGE = Output("worst_band_damage_percent", _("Damage done in it"), "", PERCENT, "А.2", 1)

SUM_OUTPUTS = (*TRACK_AMPLITUDES.values(), AMPLITUDE)
SHARE_OUTPUTS = (*TRACK_DAMAGES.values(), WORST_BAND, WORST_SPEED, WORST_DAMAGE)

STYLES: dict[str, Literal["measured", "returning", "guide"]] = {
    "straight": "measured",
    "large_radius": "returning",
    "small_radius": "guide",
}


class Damage:
    """Of a service in which each cell has one amplitude, in `unit`."""

    def __init__(
        self, amplitudes: Mapping[Cell, float], design_speed_km_per_h: int, slope: float, unit: str
    ) -> None:
        self._amplitudes, self._slope, self._unit = amplitudes, slope, unit
        self._times = operation.time_shares(design_speed_km_per_h)
        shares = operation.service_shares(design_speed_km_per_h)
        self.amplitude = equivalent(((shares[cell], amplitudes[cell]) for cell in shares), slope)
        self._percents: dict[Cell, float] = {
            cell: 100 * float(share) * (amplitudes[cell] / self.amplitude) ** slope
            for cell, share in shares.items()
        }

    def note_sums(self, working: Working) -> None:
        over_bands = " + ".join(f"{time}·a_{band}^(m)" for band, time in self._times.items())
        for track, output in TRACK_AMPLITUDES.items():
            terms = {f"a_{band}": self._amplitudes[Cell(track, band)] for band in self._times}
            amplitude = equivalent(
                zip(self._times.values(), terms.values(), strict=True), self._slope
            )
            working.value(
                replace(output, unit=self._unit), amplitude, f"({over_bands})^(1 / m)", terms
            )
        over_tracks = " + ".join(
            f"{TRACK_SHARES[track]}·{output.symbol}^(m)"
            for track, output in TRACK_AMPLITUDES.items()
        )
        working.value(
            replace(AMPLITUDE, unit=self._unit), self.amplitude, f"({over_tracks})^(1 / m)"
        )

    def note_shares(self, working: Working) -> None:
        for track, output in TRACK_DAMAGES.items():
            percent = sum(self._percents[Cell(track, band)] for band in self._times)
            formula = f"100·{TRACK_SHARES[track]}·({TRACK_AMPLITUDES[track].symbol} / a_e)^(m)"
            working.value(output, percent, formula)
        worst = working.value(WORST_BAND, max(self._times, key=lambda band: sum(self._parts(band))))
        ends = {"V_lo": BANDS[worst].low_km_per_h, "V_hi": BANDS[worst].high_km_per_h}
        working.value(WORST_SPEED, BANDS[worst].mean_km_per_h, "(V_lo + V_hi) / 2", ends)
        parts = {f"d_{k}": part for k, part in enumerate(self._parts(worst), start=1)}
        working.value(WORST_DAMAGE, sum(parts.values()), " + ".join(parts), parts)

    def chart(self) -> Chart:
        speeds = {band: float(BANDS[band].mean_km_per_h) for band in self._times}
        return Chart(
            title=_("Where the damage is done"),
            x_label=_("Speed, km/h"),
            y_label=_("Share of the damage, %"),
            series=[
                Series(
                    label=say(name),
                    style=STYLES[track],
                    points=[(speeds[band], self._percents[Cell(track, band)]) for band in speeds],
                )
                for track, name in TRACKS.items()
            ],
        )

    def _parts(self, band: int) -> list[float]:
        return [self._percents[Cell(track, band)] for track in TRACKS]
