"""Inputs that the tests vary, and short ways to read an outcome."""

from decimal import Decimal

import pytest

from calculations.core.inputs import RefusedError
from calculations.registry import methods

TABLE_V1 = (95, 160, 160, 190, 201, 207, 210, 220, 245, 260, 295, 395, 400, 550, 750)
LOOKED_AT = ("assembly", "locking", "surfaces", "grease", "paint", "marks")


def leaves(*thicknesses, width=75):
    return [{"width_mm": width, "thickness_mm": thickness} for thickness in thicknesses]


def loop(*pairs):
    return [{"load_dan": load, "deflection_mm": deflection} for load, deflection in pairs]


def loads(stiffness):
    """The four loads of 7.7: 1000 daN ± 2.5 cm of this stiffness, and 40 daN of friction."""
    low, high = (1000 + side * Decimal("2.5") * Decimal(stiffness) for side in (-1, 1))
    rising = {"rising_low_dan": low + 40, "rising_high_dan": high + 40}
    return rising | {"falling_high_dan": high - 40, "falling_low_dan": low - 40}


def lives(*failures, unbroken=()):
    """In thousands of cycles."""
    ends = [(life, True) for life in failures] + [(life, False) for life in unbroken]
    return [{"cycles": 1000 * life, "failed": failed} for life, failed in ends]


def inspected(*verdicts, sample=1, leaves=1):
    counts = {"hardness_leaves": leaves, "decarburisation_leaves": leaves}
    return [{"sample": sample, "verdict": verdict, **counts} for verdict in verdicts]


DESIGN = {
    "spring_class": 1,
    "kind": "multi",
    "drawn_ends": False,
    "eyes": "plain",
    "has_clips": True,
    "control_load_dan": 1000,
    "arc_height_mm": "30.1",
    "stiffness_dan_per_cm": 110,
    "arc_rule": "plain",
    "max_decarburisation_mm": "0.2",
    "max_camber_mm": 2,
    "centre_hole_mm": "12.3",
    "scragging_load_dan": 2400,
    "leaves": leaves(*[10] * 6),
}

# The loads are 1.1 and 0.9 of a mean line of 100 daN/cm.
LOADING = [(11 * mm, mm) for mm in range(0, 151, 15)]
UNLOADING = [(1500, 150), *((9 * mm, mm) for mm in range(150, -1, -15))]

SOUND = {
    "spring": {
        **DESIGN,
        "is_looked_at": True,
        **dict.fromkeys((*LOOKED_AT, "peened", "bushes_fixed", "sizes_hold", "clips_free"), True),
        **dict.fromkeys(("camber_mm", "hole_offset_mm", "leaf_length_mm", "leaf_end_mm"), 0),
        **dict.fromkeys(("eye_axis_mm", "eye_horizontal_mm", "eye_vertical_mm", "shift_mm"), 0),
        **dict.fromkeys(("end_width_mm", "clip_offset_mm", "set_mm", "short_gap_mm"), 0),
        "hardness_leaves": 2,
        "lowest_hb": 400,
        "highest_hb": 410,
        "decarburisation_leaves": 1,
        "decarburisation_mm": "0.1",
        "hole_mm": "12.3",
        "clip_gap_mm": 8,
        "long_gap_mm": 1,
        "gap_length_percent": 10,
        "end_gap_mm": 0,
        "scraggings": 2,
        "control_scragging_dan": 2400,
        "measured_arc_mm": "30.1",
        **loads(110),
    },
    "fasteners": {
        **DESIGN,
        "steel_grade": "60С2А",
        "profile": "Flat",
        "length_mm": 1500,
        "static_load_dan": 1000,
        "torque_dan_m": 30,
        "centre_bolt_mm": 12,
        "sample_springs": 3,
        "hardness_leaves": 3,
        "decarburisation_leaves": 3,
    },
    "sampling": {"batch_size": 100, "leaves_per_spring": 6},
    "every_spring": {
        "batch_size": 100,
        "examined": 100,
        "removed": 0,
        **dict.fromkeys(LOOKED_AT, 0),
    },
    "batch": {
        "batch_size": 100,
        "sample_size": 3,
        "leaves_per_spring": 6,
        "hardness_leaves": 3,
        "decarburisation_leaves": 3,
        "springs": inspected("pass", "pass", "pass"),
    },
    "mounting": {
        "characterised": "1",
        "torque_dan_m": 30,
        "nominal_torque_dan_m": 30,
        **dict.fromkeys(("scragged", "clamped_alike", "air_cooled", "free_to_tilt"), True),
    },
    "characteristic": {"static_load_dan": 1000, "steps": loop(*LOADING, *UNLOADING)},
    # ∛(72.9 / 100) is 0.9, so L is 135 cm; W is 7.5 cm³, K is 2/9 cm² and σ_y is 450 daN/cm³.
    "regime": {
        "kind": "multi",
        "length_mm": 1500,
        "free_stiffness_dan_per_cm": "72.9",
        "clamped_stiffness_dan_per_cm": 100,
        "static_deflection_mm": 100,
        "leaves": leaves(*[10] * 6),
    },
    "endurance": {
        "stroke_mm": "133.3",
        "preload_deflection_mm": "33.3",
        "sag_limit_mm": 10,
        "cycles": 250_000,
        "broken": True,
        "settings": [{"stroke_mm": "133.3", "preload_deflection_mm": "33.3"}],
        "observations": [{"cycles": 100_000, "sag_mm": 2}, {"cycles": 200_000, "sag_mm": 4}],
    },
    "life": {"results": lives(*TABLE_V1)},
    "required_life": {
        "protocol": "7",
        "found_minimum_cycles": "82843.2",
        "found_life50_cycles": "274233.4",
    },
}


def run(method, **changes):
    return methods()[f"stb1274.{method}"].run(SOUND[method] | changes)


def refused_fields(method, **changes):
    with pytest.raises(RefusedError) as refusal:
        run(method, **changes)
    return [problem.field for problem in refusal.value.problems]


def doubted(method, **changes):
    """Each doubted cell, with its expected figure if it has one."""
    return {doubt.field: doubt.expected for doubt in run(method, **changes).doubts}


def unmet(result):
    return [check.clause for check in result.checks if not check.passed]
