"""The standard has no worked example, so these are its formula (4) worked with round figures."""

from calculations.sdk import Example
from calculations.standards.tbt2211 import axial

EXAMPLES = tuple(
    Example(
        f"Formula (4) and 5.2.3.1: {rise_n} N over 40 mm, against 400 N/mm ± 5 %",
        axial.POINTS,
        {
            "lower_load_n": 20_000,
            "upper_load_n": 20_000 + rise_n,
            "height_at_lower_load_mm": 340,
            "height_at_upper_load_mm": 300,
            "nominal_stiffness_n_per_mm": 400,
            "active_coils": 6,
        },
        {"stiffness_n_per_mm": (stiffness, "0")},
        verdict,
    )
    for rise_n, stiffness, verdict in ((16_800, "420", "pass"), (16_840, "421", "fail"))
)
