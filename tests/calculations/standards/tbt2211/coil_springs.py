"""Inputs that the tests vary, and short ways to read an outcome."""

from decimal import Decimal

import pytest

from calculations.core.inputs import RefusedError
from calculations.registry import methods

# The step that takes a reading from its limit to just past it.
UP, DOWN = Decimal("0.001"), Decimal("-0.001")
B = {"spring_class": "B"}


def table(columns, *rows):
    return [dict(zip(columns.split(), row, strict=True)) for row in rows]


def yes(names):
    return dict.fromkeys(names.split(), True)


# D is 200 mm. At 632 N/mm, formula (A.2) gives five coils, and the test loads are 39.9 mm apart.
COILS = {
    "spring_class": "A",
    "bar_diameter_mm": 40,
    "inner_diameter_mm": 160,
    "outer_diameter_mm": 240,
}
GEOMETRY = {
    **COILS,
    "hand": "right",
    "bar_tolerance_mm": "0.2",
    "active_coils": 5,
    "total_coils": "6.5",
    "free_height_mm": 450,
    "reference_load_n": 42_640,
    "reference_height_mm": 380,
    "lower_load_n": 30_000,
    "upper_load_n": "55216.8",
    "greatest_load_n": 67_920,
    "nominal_stiffness_n_per_mm": 632,
    "stiffness_method": "points",
    "nominal_lateral_n_per_mm": 300,
    "near_offset_mm": 10,
    "far_offset_mm": 30,
    "max_offset_mm": 60,
    "second_bowing_load_n": 50_000,
    "max_bowing_force_n": 600,
}
DRAWING = {
    **GEOMETRY,
    "vehicle": "coach",
    "material_standard": "gbt1222",
    "steel_grade": "60Si2CrVA",
    "coating": "Epoxy",
    "coating_mm": 0,
    "needs_salt_spray": True,
    "has_pads": True,
    "chemistry": [{"name": "C", "minimum": "0.56", "maximum": "0.64"}],
    "inclusions": [{"name": "A", "maximum": 2}],
}
READINGS = {
    **yes("fits_its_space ends_hold looks_sound magnetically_sound marks"),
    **dict.fromkeys(("near_with_bow_n", "near_against_bow_n"), 3000),
    **dict.fromkeys(("far_with_bow_n", "far_against_bow_n"), 9000),
    **dict.fromkeys(("first_direction_deg", "second_direction_deg"), 100),
    **dict.fromkeys(("upper_end_mm", "lower_end_mm"), 6),
    **dict.fromkeys(("upper_contact_mm", "lower_contact_mm"), 100),
    **dict.fromkeys(("upper_tilt_mm", "lower_tilt_mm"), 1),
    "height_mm": 380,
    "height_at_lower_load_mm": 400,
    "height_at_upper_load_mm": "360.1",
    "force_n": 400,
    "measured_bar_mm": 40,
    "measured_inner_mm": 160,
    "measured_outer_mm": 240,
    "loaded_height_mm": 340,
    "solid_height_mm": 245,
}
AXIAL = {
    "lower_load_n": 10_000,
    "upper_load_n": 50_000,
    "nominal_stiffness_n_per_mm": 500,
    "active_coils": 6,
}
# Deflections of 20 to 100 mm from a free height of 400.
LINEAR = {10_000: 380, 20_000: 360, 30_000: 340, 40_000: 320, 50_000: 300}
SOUND_PAIR = [{"cracked": False, "height_before_mm": 450, "height_after_mm": 450}] * 2

SOUND = {
    "spring": GEOMETRY | READINGS | {"is_type_inspection": True},
    "axial_stiffness": AXIAL | {"height_at_lower_load_mm": 380, "height_at_upper_load_mm": 300},
    "axial_curve": AXIAL
    | {"free_height_mm": 400, "steps": table("load_n height_mm", *LINEAR.items())},
    "lateral_stiffness": {
        "nominal_stiffness_n_per_mm": 300,
        "with_bow": table("offset_mm force_n", (10, 2000), (30, 7600)),
        "against_bow": table("offset_mm force_n", (10, 3500), (30, 9900)),
    },
    "bowing": {"first_direction_deg": 0, "second_direction_deg": 10, "force_n": 400},
    "clearance": COILS | {"stiffness_n_per_mm": 632, "loaded_height_mm": 340},
    "residual_deflection": {
        **{name: size for name, size in COILS.items() if name != "inner_diameter_mm"},
        "bar_tolerance_mm": "0.2",
        "active_coils": 5,
        "total_coils": "6.5",
        "loaded_height_mm": 340,
    },
    "creep": {"readings": table("hours height_mm", (0, 300), (24, 299), (96, 299))},
    "sampling": {"batch_size": 100},
    "batch": {"batch_size": 3, "sample_size": 2, "springs": [{"verdict": "pass"}] * 2},
    "conditions": {
        **yes("pressed_solid held_as_in_service"),
        "temperature_c": 20,
        "load_drift_percent": 0,
    },
    "magnetic": {
        "lengthwise_field": 4,
        "crosswise_field": 4,
        "ultraviolet_w_per_m2": 20,
        "ambient_lx": 5,
        "sensitivity_checked": True,
        "residual_field": 0,
    },
    "roughness": {"roughness_um": 1},
    "residual_stress": {"shallow_mpa": 700, "deep_mpa": 200},
    "protection": yes("coating_holds withstood") | {"spring_class": "A", "hours": 600},
    "process": yes("is_peened has_ordered_records")
    | {"peening_record": "P-1", "heat_treatment_record": "H-1"},
    "ultrasonics": yes("no_flaw_echo back_echo_holds") | {"certificate": "7"},
    "chemistry": {"limits": DRAWING["chemistry"], "figures": [{"name": "C", "found": "0.6"}]},
    "inclusions": {"limits": DRAWING["inclusions"], "figures": [{"name": "A", "found": 1}]},
    "decarburisation": {"no_ferrite_layer": True, "depth_mm": 0, "bar_diameter_mm": 40},
    "grain_size": {"grain_size": 8},
    "surface_hardness": {"lowest_hrc": 46, "highest_hrc": 47, "material_standard": "gbt1222"},
    "core_hardness": {"core_hrc": 45, "surface_hrc": "46.1"},
    "tensile": {"yield_mpa": 1300, "tensile_mpa": 1600, "elongation_percent": 10},
    "impact": {"impact_j": 20},
    "specification": yes("has_analysis is_approved")
    | {"occasion": "works", "customer": "A depot", "approval": "Letter 3"},
    "fatigue_regime": {
        "stage": "axial",
        "vehicle": "coach",
        "reference_load_n": 40_000,
        "max_offset_mm": 60,
    },
    "fatigue_run": {
        "stage": "axial",
        "static_load_kn": 40,
        "load_amplitude_kn": 10,
        "required_cycles": 2_000_000,
        "cycles": 2_000_000,
        "broken": False,
        "lowest_frequency_hz": 2,
        "highest_frequency_hz": 2,
    },
    "before_fatigue": yes("has_pads runs_with_pads")
    | {"height_before_mm": 450, "spring_class": "A"},
    "after_fatigue": {"cracks_found": False, "height_before_mm": "256.1", "height_after_mm": 256},
    "fatigue_batch": {"first": SOUND_PAIR},
}


def run(method, **changes):
    return methods()[f"tbt2211.{method}"].run(SOUND[method] | changes)


def refused_fields(method, **changes):
    with pytest.raises(RefusedError) as refusal:
        run(method, **changes)
    return [problem.field for problem in refusal.value.problems]


def unmet(result):
    return [
        (check.clause, check.breach, check.origin) for check in result.checks if not check.passed
    ]


def assert_edge(method, field, limit, step, changes, breach):
    """Everything holds at the limit, and only that check is breached one step past it."""
    assert unmet(run(method, **changes | {field: limit})) == []
    past = limit + step if isinstance(step, int) else str(Decimal(limit) + step)
    assert unmet(run(method, **changes | {field: past})) == [breach]
