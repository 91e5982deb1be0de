from decimal import Decimal

import pytest

from calculations.presentation.wording import words
from calculations.registry import methods
from calculations.standards.gost32208 import STANDARD
from demo.gost32208 import LOCOMOTIVE, WAGON
from tests.calculations.slips import changed, doubted, silent_slips
from tests.calculations.standards.gost32208.springs import ANNEX_G, SOUND, run, steps

# 1.32 mm for each kN, with a little stiffening.
NINE_STEPS = steps(
    *((10, "386.6"), (20, "373.4"), (30, "360.2"), (40, "347.1"), ("45.5", "340.0")),
    *((50, "334.2"), (60, "321.3"), (70, "308.5"), (80, "295.8")),
)
TARRING = SOUND["tarring"] | {"steps": NINE_STEPS}
SET = {"static_deflection_mm": 60, "deflection_amplitude_mm": "25.2"}
COIL = {name: SOUND["regime"][name] for name in ("bar_diameter_mm", "static_load_kn")}
INPUTS = SOUND | {
    "tarring": TARRING,
    "regime": ANNEX_G | {"active_coils": "4.3", "static_height_mm": "214.5"},
    "durability": SOUND["durability"] | {"settings": [SET]},
    "life": SOUND["durability"] | {"settings": [SET], "cycles": 900_000, "broken": True},
    "levels": COIL
    | {"outer_diameter_mm": 278, "surface_factor": "1.2", "shot_peened": True}
    | {"dynamic_factor": "0.3", "estimate": "runout", "service_amplitude_mpa": 140},
    "level": COIL
    | {"static_deflection_mm": 60, "stress_amplitude_mpa": 225}
    | {"static_stress_mpa": "469.4", "calculated_limit_mpa": "172.8"},
}
TOLERANCES = ("bar_tolerance_mm", "coil_tolerance_mm", "height_plus_mm", "height_minus_mm")
SILENT = {
    # A spring may really lie in the room for days.
    "conditions": {"soak_hours": "×10"},
    # A tolerance that is too narrow can only fail a good spring.
    "sizes": dict.fromkeys(TOLERANCES, "÷10"),
    # A run may go on past its base. In a campaign, the log holds the count against the clock.
    "durability": {"cycles": "×10"},
    "life": {"cycles": "×10 ÷10"},
    # This method does not know the coil. In a campaign, the regime step has checked both.
    "level": {"static_deflection_mm": "×10 ÷10", "static_load_kn": "×10 ÷10"},
}


def method(name):
    return methods()[f"gost32208.{name}"]


@pytest.mark.parametrize("name", INPUTS)
def test_only_the_slips_that_nothing_could_know_stay_silent(name):
    assert silent_slips(method(name), INPUTS[name]) == SILENT.get(name, {})


def test_a_height_off_the_line_is_doubted_with_the_figure_on_it():
    result = run("tarring", **changed(TARRING, ("steps", 4, "height_mm"), "346.0"))
    (doubt,) = result.doubts
    assert (result.verdict, doubt.field) == ("pass", "steps.4.height_mm")
    assert words(doubt.reason) == "About 340.0\xa0mm is expected from the other rows."


@pytest.mark.parametrize("typed", ["404", "397"])
def test_a_line_that_misses_the_origin_doubts_the_free_height(typed):
    found = doubted(method("tarring"), TARRING | {"free_height_mm": typed})
    assert list(found) == ["free_height_mm"]
    assert abs(found["free_height_mm"] - 400) <= 1


def test_a_row_without_load_is_held_against_the_free_height():
    data = TARRING | {"steps": [*steps((0, 406)), *NINE_STEPS]}
    assert doubted(method("tarring"), data) == {"steps.0.height_mm": 400}


def test_a_deflection_that_the_sizes_cannot_give_is_doubted():
    # 8·F·D³·n / (G·d⁴) = 8 · 18270 · 171³ · 4.3 / (78500 · 27⁴) = 75.3 mm.
    data = INPUTS["regime"] | {"static_deflection_mm": "35.5"}
    assert doubted(method("regime"), data) == {"static_deflection_mm": Decimal("75.3")}
    assert list(doubted(method("regime"), ANNEX_G | {"static_deflection_mm": "7.55"})) == [
        "static_deflection_mm"
    ]


def test_a_setting_that_cannot_be_compared_is_not_dropped_in_silence():
    data = INPUTS["durability"] | {"deflection_amplitude_mm": None}
    assert list(doubted(method("durability"), data)) == ["settings.0.deflection_amplitude_mm"]


def test_the_examples_raise_no_doubt():
    assert [example.method.run(example.inputs).doubts for example in STANDARD.examples] == [[], []]


@pytest.mark.parametrize("spring", [LOCOMOTIVE, WAGON])
def test_a_drawing_is_checked_against_itself(spring):
    assert STANDARD.review_drawing(spring.drawing) is None
    silent = [
        (name, factor)
        for name, number in STANDARD.drawing.read(spring.drawing)
        if isinstance(number, Decimal)
        for factor in ("10", "0.1", "-1")
        if not STANDARD.review_drawing(spring.drawing | {name: number * Decimal(factor)})
    ]
    assert silent == [(name, "0.1") for name in TOLERANCES]
