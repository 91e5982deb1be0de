"""Inputs that the tests vary, and short ways to read an outcome."""

import pytest

from calculations.core.inputs import RefusedError
from calculations.presentation.wording import words
from calculations.registry import methods

ANNEX_V = {
    "base": "control",
    "bar_diameter_mm": 42,
    "outer_diameter_mm": 278,
    "static_load_kn": "45.5",
    "static_deflection_mm": 60,
    "surface_factor": "1.2",
    "shot_peened": True,
}
ANNEX_G = ANNEX_V | {
    "bar_diameter_mm": 27,
    "outer_diameter_mm": 198,
    "static_load_kn": "18.27",
    "static_deflection_mm": "75.5",
}


def steps(*pairs):
    return [{"load_kn": load, "height_mm": height} for load, height in pairs]


# Deflections of 14, 27, 53, 66 and 104 mm: no straight line, so that a wrong segment shows.
STEPS = steps((10, 386), (20, 373), (40, 347), (50, 334), (80, 296))

SOUND = {
    "conditions": {"temperature_c": 20, "soak_hours": 5, "illuminance_lx": 500},
    "sizes": {
        "bar_diameter_mm": 42,
        "outer_diameter_mm": 278,
        "free_height_mm": 400,
        "nominal_bar_mm": 42,
        "bar_tolerance_mm": "0.3",
        "nominal_outer_mm": 278,
        "coil_tolerance_mm": 3,
        "nominal_height_mm": 400,
        "height_plus_mm": 7,
        "height_minus_mm": 2,
    },
    "tarring": {
        "free_height_mm": 400,
        "static_load_kn": "45.5",
        "proof_load_kn": 80,
        "steps": STEPS,
    },
    "regime": ANNEX_V,
    "durability": {
        "static_deflection_mm": 60,
        "deflection_amplitude_mm": "25.2",
        "static_load_kn": "45.5",
        "load_amplitude_kn": "19.1",
        "cycles": 500_000,
        "broken": False,
        "lowest_frequency_hz": 5,
        "highest_frequency_hz": 5,
    },
}


def run(method, **changes):
    return methods()[f"gost32208.{method}"].run(SOUND[method] | changes)


def refused_fields(method, **changes):
    with pytest.raises(RefusedError) as refusal:
        run(method, **changes)
    return [problem.field for problem in refusal.value.problems]


def breached(result):
    return [words(check.label) for check in result.checks if not check.passed]


def warned(result):
    return [warning.clause for warning in result.warnings]
