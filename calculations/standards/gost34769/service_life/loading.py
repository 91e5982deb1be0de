"""The four ways to give a beam's loading in service (А.2 and А.4)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from calculations.sdk import HZ, Expectation, Input, Problem, Unused, _, declare, say
from calculations.standards.gost34769 import operation
from calculations.standards.gost34769.operation import Cell

LOADINGS = {
    "formula": _("Calculated by formula (А.14)"),
    "deviations": _("Standard deviations of a narrow-band process"),
    "spectrum": _("A spectrum of amplitudes"),
    "records": _("Cycles counted in records"),
}
FIELDS = {
    "formula": "static_level",
    "deviations": "deviations",
    "spectrum": "spectrum",
    "records": "counted",
}
MEASURED = ("deviations", "spectrum", "records")
MAX_LEVEL = 10_000
# How far a cell's probabilities may be from adding up to 1, however they were rounded.
LEAST_SLACK, MOST_SLACK = Decimal("0.000001"), Decimal("0.01")

IN_CHOSEN_UNIT = _("In kN or in MPa, as chosen above.")


class Row(Input):
    track: str = operation.track()
    speed_band: int = operation.speed_band()


class Deviation(Row):
    deviation: Decimal = declare(_("Standard deviation"), "S", ge=0, le=MAX_LEVEL)


class Level(Row):
    amplitude: Decimal = declare(_("Amplitude"), "a", ge=0, le=MAX_LEVEL)
    probability: Decimal = declare(_("Probability"), "p", ge=0, le=1)


class Counted(Row):
    amplitude: Decimal = declare(_("Amplitude"), "a", ge=0, le=MAX_LEVEL)
    cycles_per_s: Decimal = declare(_("Cycles a second"), "ν", ge=0, le=10**6)


RowT = TypeVar("RowT", bound=Row)


def by_cell(rows: Sequence[RowT]) -> dict[Cell, list[RowT]]:
    cells = defaultdict(list)
    for row in rows:
        cells[Cell(row.track, row.speed_band)].append(row)
    return dict(cells)


class Loading(Input):
    design_speed_km_per_h: int = operation.design_speed()
    suspension_deflection_mm: Decimal = operation.suspension_deflection()
    loading: str | None = declare(_("Loading in service"), choices=LOADINGS, default=None)
    static_level: Decimal | None = declare(
        _("Static force or stress"),
        "a_st",
        hint=_("Under a loaded wagon, in kN or in MPa as chosen. Formula (А.14) needs it."),
        gt=0,
        le=MAX_LEVEL,
        default=None,
    )
    frequency_hz: Decimal | None = declare(
        _("Effective frequency"),
        "f_e",
        HZ,
        hint=_("If not by formula (А.16)."),
        ge=Decimal("0.01"),
        le=1000,
        default=None,
    )
    deviations: list[Deviation] = declare(_("Standard deviations"), max_length=100, default=[])
    spectrum: list[Level] = declare(_("Spectrum of amplitudes"), max_length=10_000, default=[])
    counted: list[Counted] = declare(_("Counted cycles"), max_length=10**6, default=[])

    @property
    def way(self) -> str:
        return self.loading or next(iter(self._ways_given), "formula")

    @property
    def _ways_given(self) -> list[str]:
        return [way for way in MEASURED if getattr(self, FIELDS[way])]

    def expectations(self) -> Iterator[Expectation]:
        for way in self._ways_given:
            if way != self.way:
                yield Unused(FIELDS[way], _("Another kind of loading is chosen."))

    def problems(self) -> Iterator[Problem]:
        if self.loading is None and len(self._ways_given) > 1:
            yield Problem(FIELDS[self._ways_given[1]], say(_("Give the loading in one way only.")))
        elif self.way == "formula" and self.static_level is None:
            yield Problem("static_level", say(_("Enter a value.")), is_missing=True)
        elif self.way == "deviations":
            yield from _repeated_cells(self.deviations)
        elif self.way == "spectrum":
            yield from _unsound_probabilities(self.spectrum)


def _repeated_cells(rows: Sequence[Deviation]) -> Iterator[Problem]:
    cells = [Cell(row.track, row.speed_band) for row in rows]
    for number, cell in enumerate(cells):
        if cell in cells[:number]:
            message = _("This track and speed band are already in the table.")
            yield Problem(f"deviations.{number}.speed_band", say(message))


def _unsound_probabilities(rows: Sequence[Level]) -> Iterator[Problem]:
    """Only rounding is allowed for: a rare level that was left out may do most of the damage."""
    last_rows = {Cell(row.track, row.speed_band): number for number, row in enumerate(rows)}
    for cell, levels in by_cell(rows).items():
        total = sum((level.probability for level in levels), Decimal())
        last_place = min(int(level.probability.as_tuple().exponent) for level in levels)
        rounding = len(levels) * Decimal("0.5").scaleb(last_place)
        if abs(total - 1) > min(max(rounding, LEAST_SLACK), MOST_SLACK):
            message = _("{cell}: the probabilities add up to {total}, not to 1.")
            yield Problem(
                f"spectrum.{last_rows[cell]}.probability",
                say(message, cell=operation.cell_label(cell), total=total),
                is_missing=total < 1,
            )


def not_asked(known: Mapping[str, Any]) -> set[str]:
    """Return the typed fields that the chosen kind of loading does not use."""
    if (way := known.get("loading")) is None:
        return set()
    unused = {"deviations", "spectrum"} - {FIELDS[way]}
    return unused | {"frequency_hz"} if way == "records" else unused


def suggest(known: Mapping[str, Any]) -> dict[str, Any]:
    """Offer a row for each class of track and band of speed."""
    way, speed = known.get("loading"), known.get("design_speed_km_per_h")
    if way not in ("deviations", "spectrum") or speed is None:
        return {}
    cells = operation.service_shares(int(speed))
    return {FIELDS[way]: [{"track": track, "speed_band": band} for track, band in cells]}
