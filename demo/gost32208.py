"""Coil springs through their tests.

The diameters, static loads and deflections are those of annexes В and Г; the rest is made up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from campaigns.state.progress import Progress
from demo.customers import ask_for_test
from demo.laboratory import Laboratory
from demo.play import Design, Play, receive
from lims.numbers import as_decimal
from specimens.models import Batch

MAKER = "Пружинный завод «Образец» (вымышленный)"
COMMON = {
    "heat_treatment": "Закалка в масле, отпуск",
    "surface_factor": "1.2",
    "shot_peened": True,
    "bar_tolerance_mm": "0.3",
}


@dataclass(frozen=True)
class Spring(Design):
    static_deflection_mm: Decimal


LOCOMOTIVE = Spring(
    "gost32208",
    "ДЕМО.25.001",
    "Пружина буксовая тепловоза 2ТЭ25А",
    COMMON
    | {
        "steel_grade": "60С2ХФА",
        "rolled_stock": "Круг 42 обточенный, ГОСТ 14955",
        "active_coils": "4.5",
        "bar_diameter_mm": 42,
        "outer_diameter_mm": 278,
        "coil_tolerance_mm": 3,
        "free_height_mm": 400,
        "height_plus_mm": 7,
        "height_minus_mm": 2,
        "static_load_kn": "45.5",
        "proof_load_kn": 80,
    },
    Decimal(60),
)
WAGON = Spring(
    "gost32208",
    "ДЕМО.194.002",
    "Пружина наружная тележки 18-194",
    COMMON
    | {
        "steel_grade": "60С2ХА",
        "rolled_stock": "Круг 27 обточенный, ГОСТ 14955",
        "active_coils": "4.3",
        "bar_diameter_mm": 27,
        "outer_diameter_mm": 198,
        "coil_tolerance_mm": "2.5",
        "free_height_mm": 290,
        "height_plus_mm": 7,
        "height_minus_mm": 2,
        "static_load_kn": "18.27",
        "proof_load_kn": 32,
    },
    Decimal("75.5"),
)


def receive_batch(laboratory: Laboratory, spring: Spring, number: str, count: int = 6) -> Batch:
    return receive(laboratory, spring, number, maker=MAKER, size=240, registered=count)


class Trial(Play):
    """The first spring has the annex's very figures."""

    def __init__(
        self,
        laboratory: Laboratory,
        spring: Spring,
        number: str,
        programme: str = "periodic",
        language: str = "ru",
        count: int = 2,
        customer: str = "",
    ) -> None:
        self.spring = spring
        batch = receive_batch(laboratory, spring, number, count + 4)
        request = ask_for_test(laboratory, batch, customer) if customer else None
        super().__init__(laboratory, batch, programme, language, count, request=request)

    def conditions(self, temperature_c: str = "21.5") -> None:
        readings = {"temperature_c": temperature_c, "soak_hours": 18, "illuminance_lx": 520}
        self.record("conditions", None, readings)

    def sizes(self, index: int, reason: str = "", **overrides: Any) -> None:
        drawing, scatter = self.spring.drawing, _scatter(index)
        readings = {
            "bar_diameter_mm": drawing["bar_diameter_mm"] - Decimal("0.1") * scatter,
            "outer_diameter_mm": drawing["outer_diameter_mm"] + Decimal("0.6") * scatter,
            "free_height_mm": drawing["free_height_mm"] + Decimal("1.2") * scatter,
        }
        self.record("sizes", self.specimens[index], readings | overrides, reason)

    def tarring(
        self, index: int, reason: str = "", errors_mm: Mapping[int, int] | None = None
    ) -> None:
        """`errors_mm` is added to the heights, by row."""
        progress = Progress(self.campaign)
        task = progress.task("tarring", self.specimens[index])
        static_load, free_height = (
            Decimal((task.sourced or {})[name]) for name in ("static_load_kn", "free_height_mm")
        )
        steps = progress.suggestions(task)["steps"]
        for row, step in enumerate(steps):
            share = Decimal(step["load_kn"]) / static_load
            # A real spring stiffens a little as its end coils settle.
            deflection = self.spring.static_deflection_mm * share * (1 + (1 - share) / 60)
            step["height_mm"] = as_decimal(
                free_height - deflection * (1 + Decimal(_scatter(index)) / 110), 1
            ) + (errors_mm or {}).get(row, 0)
        self.record("tarring", self.specimens[index], {"steps": steps}, reason)

    def measure(self, temperature_c: str = "21.5", heights_mm: Sequence[str] = ()) -> None:
        self.conditions(temperature_c)
        with self.laboratory.worker_busy():
            for index in range(len(self.specimens)):
                self.sizes(index, **{"free_height_mm": heights_mm[index]} if heights_mm else {})
        with self.laboratory.worker_busy():
            for index in range(len(self.specimens)):
                self.tarring(index)

    def plan_levels(self, estimate: str = "runout") -> None:
        self.record("plan", None, {"dynamic_factor": "0.3", "estimate": estimate})

    def set_level(self, index: int) -> int:
        """Take the level that Ressora suggests."""
        progress = Progress(self.campaign)
        readings = progress.suggestions(progress.task("level", self.specimens[index]))
        self.record("level", self.specimens[index], readings)
        return int(readings["stress_amplitude_mpa"])


def _scatter(index: int) -> int:
    return (0, 1, -1, 2, 1, 0, -1)[index % 7]
