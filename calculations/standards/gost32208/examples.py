"""The worked examples of annexes В and Г. They round at each step, and take π as 3.14."""

from calculations.sdk import Example
from calculations.standards.gost32208 import regime

PEENED = {"base": "control", "surface_factor": "1.2", "shot_peened": True}

EXAMPLES = (
    Example(
        "Annex В, as printed",
        regime.METHOD,
        PEENED
        | {"bar_diameter_mm": 42, "outer_diameter_mm": 278}
        | {"static_load_kn": "45.5", "static_deflection_mm": 60},
        {
            "static_stress_mpa": ("470", "1"),
            "stress_amplitude_mpa": ("197.3", "0.2"),
            "deflection_amplitude_mm": ("25.2", "0.1"),
        },
    ),
    Example(
        "Annex Г, as printed",
        regime.METHOD,
        PEENED
        | {"bar_diameter_mm": 27, "outer_diameter_mm": 198}
        | {"static_load_kn": "18.27", "static_deflection_mm": "75.5"},
        {
            "static_stress_mpa": ("501", "1"),
            "stress_amplitude_mpa": ("201.1", "0.2"),
            "deflection_amplitude_mm": ("30.3", "0.1"),
        },
    ),
)
