from calculations.sdk import Example
from calculations.standards.gost34769.fatigue import required_cycles
from calculations.standards.gost34769.operation import service_shares
from calculations.standards.gost34769.service_life import life, rainflow

EXAMPLES = (
    Example(
        "Formula (1) at twice the limit, with m = 4: 10⁷ / 16",
        required_cycles.METHOD,
        {
            "endurance_limit_kn": 200,
            "test_amplitude_kn": 400,
            "slope_m": 4,
            "results": [{"cycles": 700_000, "broken": True}] * 3,
        },
        {"required_cycles": ("625000", "0")},
    ),
    Example(
        "Table А.1 at m = 4, as printed",
        life.METHOD,
        {
            "purpose": "actual",
            "quantity": "force_kn",
            "endurance_limit": 300,
            "slope_m": 4,
            "assigned_life_years": 22,
            "wagon": "tank",
            "design_speed_km_per_h": 90,
            "suspension_deflection_mm": 50,
            "static_level": 580,
            "frequency_hz": 3,
            "deviations": [
                {"track": track, "speed_band": band, "deviation": 20}
                for track, band in service_shares(90)
            ],
        },
        {"narrow_band_factor": ("1.68", "0.005")},
    ),
    Example(
        "The rainflow example of ASTM E1049",
        rainflow.METHOD,
        {"slope_m": 4, "signal": [-2, 1, -3, 5, -1, 3, -4, 4, -2]},
        {"cycles": ("4", "0"), "max_amplitude": ("4.5", "0")},
    ),
)
