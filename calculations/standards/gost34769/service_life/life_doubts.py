"""Doubts about a calculation of the life. A wrong unit there changes the life 10,000 times."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from pydantic import BaseModel

from calculations.sdk import KN, MPA, Doubt, Expectation, Suspect, _, amount, as_decimal, say, slips
from calculations.sdk import Cell as InputCell
from calculations.standards.gost34769 import operation
from calculations.standards.gost34769.fields import USUAL_LIMIT_KN
from calculations.standards.gost34769.operation import TRACKS, Cell
from calculations.standards.gost34769.service_life.amplitudes import AXLES
from calculations.standards.gost34769.service_life.loading import FIELDS, Loading

USUAL_LIMITS = {KN: USUAL_LIMIT_KN, MPA: (15, 120)}
USUAL_STATIC_STRESS_MPA = 30, 250
# A beam carries what its bogie's axles do, less the bogie's own weight.
LEAST_SHARE_OF_AXLES = 0.7
LIGHTEST_AXLE_KN, HEAVIEST_AXLE_KN = 216, 265
# The equivalent amplitude in service, as a share of the static level.
USUAL_DYNAMIC_SHARES = 0.04, 0.5
# At one speed, the classes of track differ by less than this many times.
MOST_TRACK_RATIO = 2


@dataclass(frozen=True)
class UsualIn:
    """Like `Usual`, for a field whose unit is chosen in another field."""

    field: str
    unit: str
    low: float
    high: float

    def doubts(self, given: BaseModel) -> Iterator[Doubt]:
        typed = InputCell.at(given, self.field).value
        if typed is not None and not self._fits(float(typed)):
            ends = {"low": amount(round(self.low), ""), "high": amount(round(self.high), self.unit)}
            reason = say(
                _("It is usually {range}."), range=say(_("between {low} and {high}"), **ends)
            )
            if hint := slips.explain(float(typed), self.unit, self._fits):
                reason = say("{first} {second}", first=reason, second=hint)
            yield from Suspect(self.field, reason, clause="А.4").doubts(given)

    def _fits(self, number: float) -> bool:
        return self.low <= number <= self.high


def usual_static_level(
    unit: str, axle_load_kn: Decimal | None, mpa_per_kn: Decimal | None
) -> tuple[float, float]:
    if unit == MPA and not mpa_per_kn:
        return USUAL_STATIC_STRESS_MPA
    scale = AXLES * float(mpa_per_kn if mpa_per_kn and unit == MPA else 1)
    lightest_kn, heaviest_kn = axle_load_kn or LIGHTEST_AXLE_KN, axle_load_kn or HEAVIEST_AXLE_KN
    return LEAST_SHARE_OF_AXLES * scale * float(lightest_kn), scale * float(heaviest_kn)


def tracks_agree(given: Loading, amplitudes: Mapping[Cell, float]) -> Iterator[Expectation]:
    """Doubt a track whose amplitude is far from those of both other tracks at the same speed."""
    for cell in operation.service_shares(given.design_speed_km_per_h):
        own = amplitudes[cell]
        others = [amplitudes[Cell(track, cell.band)] for track in TRACKS if track != cell.track]
        if not min(others) / MOST_TRACK_RATIO <= own <= max(others) * MOST_TRACK_RATIO:
            reason = say(
                _("{cell}: the equivalent amplitude is {own}, but {others} on the other tracks."),
                cell=operation.cell_label(cell),
                own=as_decimal(own, 1),
                others=as_decimal(sum(others) / len(others), 1),
            )
            yield Suspect(_path(given, cell), reason, clause="А.4")


def _path(given: Loading, cell: Cell) -> str:
    """Return the path of the cell's largest amplitude, which does most of its damage."""
    table = FIELDS[given.way]
    name = "deviation" if given.way == "deviations" else "amplitude"
    rows = {
        number: getattr(row, name)
        for number, row in enumerate(getattr(given, table))
        if Cell(row.track, row.speed_band) == cell
    }
    return f"{table}.{max(rows, key=rows.__getitem__)}.{name}"
