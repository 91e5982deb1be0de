"""Mistyped numbers: which are noticed, and which nothing could know."""

from random import Random

import pytest

from calculations.core.inputs import RefusedError
from calculations.registry import methods
from calculations.standards.stb1274.drawing import Drawing
from demo.stb1274 import LORRY
from tests.calculations.slips import silent_slips
from tests.calculations.standards.stb1274.leaf_springs import (
    LOADING,
    SOUND,
    UNLOADING,
    doubted,
    leaves,
    loop,
    run,
)

# Readings that the common sound inputs leave blank.
FILLED_IN = {
    "spring": {"camber_mm": 1, "end_gap_mm": "0.2", "leaf_length_mm": 1, "length_mm": 1500},
    "regime": {
        "bump_stop": "solid",
        "bump_contact_mm": 140,
        "bump_height_mm": 60,
        "front_length_mm": 700,
        "peak_deflection_mm": 170,
        "nominal_stiffness_dan_per_cm": 75,
        "reference_amplitude_dan_per_cm2": 3000,
    },
    "endurance": {"minimum_life_cycles": 90_000, "life50_cycles": 200_000},
    "required_life": {
        "agreement": "Letter 7",
        "agreed_minimum_cycles": 80_000,
        "agreed_life50_cycles": 250_000,
    },
}
SILENT = {
    # A reading that is smaller, or of the other sign, is what a better spring would give. A
    # tighter limit or fewer tested leaves cannot pass a bad spring.
    "spring": {
        **dict.fromkeys(("camber_mm", "decarburisation_mm", "long_gap_mm", "end_gap_mm"), "÷10"),
        **dict.fromkeys(("hardness_leaves", "decarburisation_leaves"), "÷10"),
        "leaf_length_mm": "÷10 −",
        "clip_gap_mm": "×10",
    },
    # A drawing may say any of these. A wrong arc height or torque shows in the first measurement.
    "fasteners": {
        **dict.fromkeys(("max_decarburisation_mm", "max_camber_mm", "torque_dan_m"), "÷10"),
        "arc_height_mm": "÷10 −",
        "sample_springs": "×10",
    },
    # A campaign takes these counts from the batch and the drawing.
    "sampling": {"batch_size": "×10 ÷10", "leaves_per_spring": "÷10"},
    "batch": {
        **dict.fromkeys(("batch_size", "leaves_per_spring"), "×10 ÷10"),
        **dict.fromkeys(("hardness_leaves", "decarburisation_leaves"), "÷10"),
    },
    "every_spring": {},
    "mounting": {},
    "characteristic": {},
    "regime": {},
    # A campaign takes counts from the rig's log, which checks them against the clock.
    "endurance": {
        "cycles": "×10",
        "life50_cycles": "×10",
        "observations.*.cycles": "÷10",
        "observations.*.sag_mm": "÷10",
    },
    # Lives scatter tenfold, so one can move from one end of the sample to the other.
    "life": {"required_springs": "÷10", "results.*.cycles": "×10 ÷10"},
    "required_life": {},
}


@pytest.mark.parametrize("name", SOUND)
def test_only_slips_that_nothing_could_know_stay_silent(name):
    sound = SOUND[name] | FILLED_IN.get(name, {})
    assert silent_slips(methods()[f"stb1274.{name}"], sound) == SILENT[name]


def honest_loop(random):
    """Friction, seating, a press's noise, and for some a helper leaf that stiffens the spring."""
    static_mm, friction = random.uniform(60, 130), random.uniform(0.01, 0.12)
    knee, softness = random.uniform(600, 1400), random.choice([1, 1, 0.95, 0.7])
    seating = random.uniform(0, 1)
    rows = []
    up, down = range(200, 1801, 200), range(1600, -1, -200)
    for load, sense in [*((load, 1) for load in up), *((load, -1) for load in down)]:
        elastic = load / (1 + sense * friction) * random.gauss(1, 0.003)
        bent = min(elastic, knee) + softness * max(elastic - knee, 0)
        mm = round(bent * static_mm / 1000 + seating + random.gauss(0, 0.2), 1)
        rows.append((load, max(0, mm if sense == 1 else min(mm, rows[-1][1]))))
    return [(0, 0), *rows]


def test_honest_loops_raise_no_doubt():
    random = Random(1)
    doubts = [doubted("characteristic", steps=loop(*honest_loop(random))) for _ in range(100)]
    assert sum(map(bool, doubts)) <= 1


@pytest.mark.slow
def test_a_wrong_key_that_moves_the_stiffness_is_noticed():
    random, silent, harmful = Random(2), 0, 0
    for _ in range(300):
        rows, row = honest_loop(random), random.choice([3, 4, 5, 6, 7, 11, 12, 13, 14, 15])
        sound = run("characteristic", steps=loop(*rows)).numbers["stiffness_dan_per_cm"]
        typed = list(f"{rows[row][1]:.1f}")
        typed[random.choice([-3, -4])] = random.choice("0123456789")
        rows[row] = rows[row][0], "".join(typed)
        try:
            result = run("characteristic", steps=loop(*rows))
        except RefusedError:
            harmful += 1
            continue
        if abs(result.numbers["stiffness_dan_per_cm"] / sound - 1) > 0.03:
            harmful += 1
            silent += not result.doubts
    assert harmful > 100
    assert silent < 0.03 * harmful


def test_a_row_off_its_line_is_marked_with_the_expected_figure():
    rows = [*LOADING, *UNLOADING]
    rows[5] = 825, 81
    assert doubted("characteristic", steps=loop(*rows)) == {"steps.5.deflection_mm": 75}


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([(load, mm + 20) for load, mm in (*LOADING, *UNLOADING)], "steps.0.deflection_mm"),
        ([(load, mm + 20) for load, mm in (*LOADING[1:], *UNLOADING)], "steps.0.deflection_mm"),
        # 10 daN/mm on the way up, and then 8 mm less at each load on the way down.
        (
            [(10 * mm, mm) for mm in range(0, 161, 20)]
            + [(10 * mm, mm - 8) for mm in range(140, 0, -20)],
            "steps.9.deflection_mm",
        ),
    ],
)
def test_a_gauge_that_was_not_zeroed_and_swapped_branches_are_doubted(rows, cell):
    assert cell in doubted("characteristic", steps=loop(*rows))


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        ({}, []),
        ({"max_spread_hb": 66}, ["max_spread_hb"]),
        ({"max_spread_hb": 66, "special_heat_treatment": True}, []),
        ({"max_gap_mm": 3}, ["max_gap_mm"]),
        ({"drawn_ends": True, "leaf_tolerance_mm": 5}, ["drawn_ends"]),
        ({"bump_contact_mm": 140}, ["bump_contact_mm"]),
        ({"scragging_deflection_mm": 210}, ["scragging_deflection_mm"]),
        ({"static_load_dan": 15}, ["static_load_dan"]),
        ({"stiffness_dan_per_cm": "17.2"}, ["stiffness_dan_per_cm"]),
        # By hand: M = 3600 daN · 37.5 cm and I = 5.52 cm⁴, so a leaf of 1 cm bears 1223 MPa.
        # 5.20 allows 100–120 % of the yield strength, and the doubt waits for 5 % more.
        ({"yield_strength_mpa": 1285}, []),
        ({"yield_strength_mpa": 1290}, ["scragging_load_dan"]),
        ({"yield_strength_mpa": 975}, []),
        ({"yield_strength_mpa": 965}, ["scragging_load_dan"]),
        ({"yield_strength_mpa": 1175, "kind": "few"}, ["scragging_load_dan"]),
        ({"leaves": leaves(*[10] * 8) + leaves(10, width=57)}, ["leaves.8.width_mm"]),
    ],
)
def test_a_drawing_is_checked_against_itself(changes, cells):
    assert [doubt.field for doubt in Drawing.read(LORRY.drawing | changes).doubts()] == cells
