"""The standard draws its line by eye. These lives come from a regression on the same table."""

from calculations.sdk import Example
from calculations.standards.stb1274 import life

TABLE_V1_THOUSANDS = (95, 160, 160, 190, 201, 207, 210, 220, 245, 260, 295, 395, 400, 550, 750)

EXAMPLES = (
    Example(
        "Table В.1, by an independent regression with formula (В.8)",
        life.METHOD,
        {"results": [{"cycles": 1000 * one, "failed": True} for one in TABLE_V1_THOUSANDS]},
        {
            "minimum_life_cycles": ("82800", "50"),
            "life90_cycles": ("110500", "50"),
            "life50_cycles": ("274200", "50"),
        },
    ),
)
