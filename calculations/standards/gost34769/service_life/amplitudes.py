"""Reduce any loading to a frequency, and an equivalent amplitude for each track and speed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from math import fsum, gamma, pi, sqrt

from calculations.sdk import HZ, Breach, Number, Output, Working, _, say
from calculations.standards.gost34769 import operation
from calculations.standards.gost34769.operation import BANDS, TRACKS, Cell
from calculations.standards.gost34769.service_life.loading import Loading, by_cell

AXLES = 3
KNEE_M_PER_S = 15
GRAVITY_MM_PER_S2 = 9810

FREQUENCY = Output("frequency_hz", _("Effective frequency"), "f_e", HZ, "А.4", 3)
AXLE_FACTOR = Output("axle_factor", _("Factor for the number of axles"), "b", "", "А.4 (А.15)", 4)
DYNAMIC_FACTORS = {
    band: Output(
        f"dynamic_factor_{band}", _("Dynamic addition factor"), f"K_d{band}", "", "А.4 (А.14)", 4
    )
    for band in operation.time_shares(max(operation.DESIGN_SPEEDS))
}
NARROW_BAND = Output(
    "narrow_band_factor", _("Narrow-band factor (table А.1)"), "k_A", "", "А.2 (А.2), (А.4)", 3
)
OUTPUTS = (FREQUENCY, AXLE_FACTOR, *DYNAMIC_FACTORS.values(), NARROW_BAND)


def equivalent(levels: Iterable[tuple[Number, Number]], slope: float) -> float:
    """(Σ w·a^m)^(1/m) of weights and amplitudes, scaled by the peak to stay within a float."""
    acting = [(float(weight), float(amplitude)) for weight, amplitude in levels if weight]
    peak = max((amplitude for weight, amplitude in acting), default=0)
    if not peak:
        return 0
    damage = fsum(weight * (amplitude / peak) ** slope for weight, amplitude in acting)
    return float(peak * damage ** (1 / slope))


def formula_frequency(given: Loading) -> float:
    """Return the effective frequency in Hz by formula (А.16)."""
    return 1.7 / (2 * pi) * sqrt(GRAVITY_MM_PER_S2 / given.suspension_deflection_mm)


def note_frequency(working: Working, given: Loading, *, is_actual: bool) -> float:
    if given.way == "records":
        return _counted_frequency(working, given)
    if given.frequency_hz is not None:
        return float(working.value(FREQUENCY, given.frequency_hz))
    if is_actual and given.way != "formula":
        # Formula (А.16) is allowed only beside calculated amplitudes.
        working.confirm(
            _("The frequency is measured with the loading"), "А.4", False, Breach.DEVIATION
        )
    return working.value(
        replace(FREQUENCY, clause="А.4 (А.16)"),
        formula_frequency(given),
        "1.7 / (2·π)·√(g / f_1)",
        {"g": GRAVITY_MM_PER_S2},
    )


def _counted_frequency(working: Working, given: Loading) -> float:
    times = operation.time_shares(given.design_speed_km_per_h)
    rates = dict.fromkeys(TRACKS, Decimal())
    for row in given.counted:
        rates[row.track] += times.get(row.speed_band, 0) * row.cycles_per_s
    shares = operation.TRACK_SHARES
    frequency = sum(shares[track] * rate for track, rate in rates.items())
    formula = " + ".join(f"{shares[track]}·ν_{k}" for k, track in enumerate(rates, start=1))
    terms = {f"ν_{k}": float(rate) for k, rate in enumerate(rates.values(), start=1)}
    return working.value(FREQUENCY, float(frequency), formula, terms)


def is_covered(working: Working, given: Loading) -> bool:
    """Name each cell that has no loading: it is unknown, not harmless."""
    needed, loaded = operation.service_shares(given.design_speed_km_per_h), _loaded_cells(given)
    for track, name in TRACKS.items():
        cells = [cell for cell in needed if cell.track == track]
        gaps = [operation.cell_label(cell) for cell in cells if cell not in loaded]
        for gap in [say(name)] if len(gaps) == len(cells) else gaps:
            working.check(say(_("{cell}: an amplitude above zero"), cell=gap), "А.2", None)
    for band in sorted({cell.band for cell in loaded - needed.keys()}):
        message = _("{band} is not counted: table А.3 gives it no time at this design speed.")
        working.warn("А.2", say(message, band=operation.band_label(band)))
    return loaded >= needed.keys()


def _loaded_cells(given: Loading) -> set[Cell]:
    match given.way:
        case "deviations":
            return set(by_cell([row for row in given.deviations if row.deviation]))
        case "spectrum":
            return set(by_cell([row for row in given.spectrum if row.amplitude * row.probability]))
        case "records":
            return set(by_cell([row for row in given.counted if row.amplitude * row.cycles_per_s]))
    return set(operation.service_shares(given.design_speed_km_per_h))


def of_cells(
    working: Working, given: Loading, slope: float, frequency_hz: float
) -> Mapping[Cell, float]:
    match given.way:
        case "deviations":
            factor = sqrt(2) * gamma(slope / 2 + 1) ** (1 / slope)
            working.value(NARROW_BAND, factor, "√2·Γ(m / 2 + 1)^(1 / m)")
            rows = by_cell(given.deviations)
            return {cell: factor * float(row.deviation) for cell, (row,) in rows.items()}
        case "spectrum":
            return {
                cell: equivalent(((row.probability, row.amplitude) for row in rows), slope)
                for cell, rows in by_cell(given.spectrum).items()
            }
        case "records":
            # The life is later divided by this frequency, which leaves each cell its own rate.
            return {
                cell: equivalent(
                    ((float(row.cycles_per_s) / frequency_hz, row.amplitude) for row in rows), slope
                )
                for cell, rows in by_cell(given.counted).items()
            }
    return by_formula(working, given)


def by_formula(working: Working, given: Loading) -> Mapping[Cell, float]:
    """Return each cell's amplitude from the static level, by formulas (А.12)–(А.14)."""
    factors, static = _dynamic_factors(working, given), float(given.static_level or 0)
    return {Cell(track, band): static * factors[band] for track in TRACKS for band in factors}


def _dynamic_factors(working: Working, given: Loading) -> dict[int, float]:
    axles = working.value(AXLE_FACTOR, (AXLES + 2) / (2 * AXLES), "(n + 2) / (2·n)", {"n": AXLES})
    deflection_m = float(given.suspension_deflection_mm) / 1000
    factors = {}
    for band in operation.time_shares(given.design_speed_km_per_h):
        speed = float(BANDS[band].mean_m_per_s)
        if speed <= KNEE_M_PER_S:
            factor, formula = 0.1 * speed / KNEE_M_PER_S, "0.1·V_j / 15"
        else:
            factor = 0.1 + 0.00036 * (speed - KNEE_M_PER_S) * axles / deflection_m
            formula = "0.1 + 0.00036·(V_j − 15)·b / (f_1 / 10³)"
        factors[band] = working.value(DYNAMIC_FACTORS[band], factor, formula, {"V_j": speed})
    return factors
