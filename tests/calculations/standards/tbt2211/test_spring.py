"""The rows of table 6 that are measured on each spring."""

import pytest

from calculations.core.inputs import RefusedError
from calculations.standards.tbt2211.drawing import Drawing
from calculations.standards.tbt2211.inspected_spring import TYPE_ONLY
from tests.calculations.standards.tbt2211.coil_springs import (
    DOWN,
    DRAWING,
    READINGS,
    UP,
    B,
    assert_edge,
    refused_fields,
    run,
    table,
    unmet,
)

DELIVERY = {"is_type_inspection": False} | dict.fromkeys(TYPE_ONLY)
# A third of its 50 mm falls short of 20.
SLIM = DELIVERY | {"bar_diameter_mm": 12, "inner_diameter_mm": 38, "outer_diameter_mm": 62}
LOW = DELIVERY | {
    "reference_height_mm": 120,
    "height_mm": 120,
    "height_at_lower_load_mm": 140,
    "height_at_upper_load_mm": "100.1",
}


def both_ends(name, *rest):
    return [(f"{end}_{name}_mm", *rest) for end in ("upper", "lower")]


BY_STANDARD = [
    ("height_mm", "383.8", UP, "5.2.2.2", {}),
    ("height_mm", "376.2", DOWN, "5.2.2.2", {}),
    # 39.9 mm over 1.05 and 0.95 is 38 and 42.
    ("height_at_upper_load_mm", 362, UP, "5.2.3.1", {}),
    ("height_at_upper_load_mm", 358, DOWN, "5.2.3.1", {}),
    # 25 % for one coil: 39.9 mm over 1.25.
    ("height_at_upper_load_mm", "368.08", UP, "5.2.3.1", {"active_coils": 1}),
    # Slopes of 390 and 210 N/mm beside one of 300.
    ("far_with_bow_n", 10_800, UP, "5.2.3.2", {}),
    ("far_against_bow_n", 7200, DOWN, "5.2.3.2", {}),
    ("second_direction_deg", 130, UP, "5.2.3.3", {}),
    ("second_direction_deg", 70, DOWN, "5.2.3.3", {}),
    ("measured_inner_mm", "162.4", UP, "A.2", {}),
    ("measured_inner_mm", "157.6", DOWN, "A.2", {}),
    ("measured_outer_mm", "243.6", UP, "A.2", {}),
    ("measured_outer_mm", "236.4", DOWN, "A.2", {}),
    *both_ends("end", 3, DOWN, "A.3.2", {}),
    *both_ends("end", 10, UP, "A.3.2", {}),
    *both_ends("contact", 66, DOWN, "A.4.2", {}),
    *both_ends("contact", 66, DOWN, "A.4.2", {"min_contact_mm": 15}),
    *both_ends("contact", 20, DOWN, "A.4.2", SLIM),
    *both_ends("tilt", "6.75", UP, "A.5", {}),
    *both_ends("tilt", 3, UP, "A.5", LOW | {"free_height_mm": 150}),
    *both_ends("tilt", "2.2515", UP, "A.5", LOW | {"free_height_mm": "150.1"}),
    ("loaded_height_mm", 320, DOWN, "A.6.1", {}),
    ("loaded_height_mm", 300, DOWN, "A.6.1", B),
    # 0.04 and 0.02 of 240 mm, for five coils, are 48 and 24 mm.
    ("solid_height_mm", 232, UP, "A.6.2", {"min_height_mm": 280}),
    ("solid_height_mm", 246, UP, "A.6.2", B | {"min_height_mm": 270}),
]
BY_DRAWING = [
    ("height_mm", 385, UP, "5.2.2.2", {"height_tolerance_mm": 5}),
    ("height_mm", 380, DOWN, "5.2.2.2", {"height_tolerance_mm": 0}),
    ("height_at_upper_load_mm", 365, UP, "5.2.3.1", {"tolerance_percent": 14}),
    ("far_with_bow_n", 11_400, UP, "5.2.3.2", {"lateral_tolerance_percent": 20}),
    ("far_with_bow_n", 7800, DOWN, "5.2.3.2", {"lateral_tolerance_percent": 10}),
    ("second_direction_deg", 145, UP, "5.2.3.3", {"max_bowing_angle_deg": 45}),
    ("force_n", 600, UP, "5.2.3.3", {}),
    ("force_n", -600, DOWN, "5.2.3.3", {}),
    ("measured_bar_mm", "40.2", UP, "6.2.1", {}),
    ("measured_bar_mm", "39.8", DOWN, "6.2.1", {}),
    ("measured_inner_mm", 159, DOWN, "A.2", {"diameter_tolerance_mm": 1}),
    ("measured_outer_mm", 245, UP, "A.2", {"diameter_tolerance_mm": 5}),
    ("envelope_outer_mm", 250, UP, "7.5.3", {"max_envelope_mm": 250}),
    ("envelope_inner_mm", 150, DOWN, "7.5.3", {"min_envelope_mm": 150}),
    *both_ends("end", 2, DOWN, "A.3.2", {"min_end_mm": 2}),
    *both_ends("end", 12, UP, "A.3.2", {"max_end_mm": 12}),
    *both_ends("contact", 80, DOWN, "A.4.2", {"min_contact_mm": 80}),
    ("loaded_height_mm", 335, DOWN, "6.2.5", {"min_height_mm": 335}),
    *both_ends("tilt", 9, UP, "A.5", {"max_tilt_mm": 9}),
    ("loaded_height_mm", 330, DOWN, "A.6.1", {"min_clearance_factor": "0.45"}),
    ("solid_height_mm", 240, UP, "A.6.2", {"min_residual_mm": 100}),
]


@pytest.mark.parametrize(("field", "limit", "step", "clause", "changes"), BY_STANDARD)
def test_the_standards_limit_holds_at_its_value_and_no_further(field, limit, step, clause, changes):
    assert_edge("spring", field, limit, step, changes, (clause, "fail", "standard"))


@pytest.mark.parametrize(("field", "limit", "step", "clause", "changes"), BY_DRAWING)
def test_the_drawings_limit_takes_its_place_and_says_so(field, limit, step, clause, changes):
    assert_edge("spring", field, limit, step, changes, (clause, "fail", "drawing"))


@pytest.mark.parametrize("field", [name for name, seen in READINGS.items() if seen is True])
def test_a_fault_that_is_seen_fails_the_spring(field):
    assert run("spring", **{field: False}).verdict == "fail"


@pytest.mark.parametrize("field", [name for name in READINGS if name != "solid_height_mm"])
def test_a_blank_reading_is_never_a_pass(field):
    assert run("spring", **{field: None}).verdict == "incomplete"


@pytest.mark.parametrize(
    ("first", "second", "angle"),
    [
        (350, 20, 30),
        (20, 350, 30),
        (345, 16, 31),
        (0, 360, 0),
        (-10, 10, 20),
        (-350, 350, 20),
        (360, -360, 0),
        (90, 270, 180),
        (0, 181, 179),
    ],
)
def test_the_angle_of_bowing_is_taken_the_short_way_round(first, second, angle):
    for method in ("bowing", "spring"):
        result = run(method, first_direction_deg=first, second_direction_deg=second)
        assert (result.numbers["angle_deg"], result.verdict == "pass") == (angle, angle <= 30)


def test_a_bowing_force_is_judged_only_by_a_drawings_limit():
    assert [warning.clause for warning in run("bowing", force_n=10**6).warnings] == ["5.2.3.3"]
    assert_edge("bowing", "force_n", 500, UP, {"max_force_n": 500}, ("5.2.3.3", "fail", "drawing"))


@pytest.mark.parametrize(("offset", "force"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_lateral_stiffness_is_the_mean_of_two_slopes_whatever_their_signs(offset, force):
    against = table("offset_mm force_n", (10 * offset, 3500 * force), (30 * offset, 9900 * force))
    # 280 and 320 N/mm.
    assert run("lateral_stiffness", against_bow=against).numbers["stiffness_n_per_mm"] == 300


def test_the_sheet_takes_lateral_forces_with_their_sign():
    assert unmet(run("spring", near_against_bow_n=-3000, far_against_bow_n=-9000)) == []


@pytest.mark.parametrize(
    ("method", "field", "reading"),
    [
        ("spring", "height_at_upper_load_mm", 400),
        ("spring", "solid_height_mm", "340.1"),
        ("spring", "solid_height_mm", "24.5"),
        ("spring", "loaded_height_mm", 440),
        ("spring", "height_at_lower_load_mm", 300),
        ("spring", "height_mm", 38),
        ("spring", "envelope_outer_mm", 25),
        ("spring", "envelope_inner_mm", 1500),
        ("decarburisation", "depth_mm", 21),
        ("fatigue_run", "highest_frequency_hz", 1),
        ("lateral_stiffness", "with_bow", table("offset_mm force_n", (10, 1), (-10, 2))),
        ("clearance", "outer_diameter_mm", 160),
        ("residual_deflection", "solid_height_mm", "340.1"),
        ("surface_hardness", "highest_hrc", "45.9"),
        ("tensile", "tensile_mpa", 1299),
    ],
)
def test_an_impossible_reading_is_refused_at_its_field(method, field, reading):
    assert refused_fields(method, **{field: reading}) == [field]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"outer_diameter_mm": 200}, "outer_diameter_mm"),
        ({"total_coils": "4.9"}, "total_coils"),
        ({"reference_height_mm": 450}, "reference_height_mm"),
        ({"lower_load_n": 42_640}, "upper_load_n"),
        ({"upper_load_n": 42_640}, "upper_load_n"),
        ({"upper_load_n": 67_921}, "upper_load_n"),
        ({"min_height_mm": 380}, "min_height_mm"),
        ({"min_almen_mm": "0.5", "max_almen_mm": "0.4"}, "max_almen_mm"),
        ({"min_end_mm": "10.1"}, "max_end_mm"),
        ({"far_offset_mm": 10}, "far_offset_mm"),
        ({"max_bowing_force_n": None}, "max_bowing_force_n"),
        ({"min_hardness_hrc": 49}, "max_hardness_hrc"),
    ],
)
def test_a_drawing_that_contradicts_itself_is_refused(changes, field):
    with pytest.raises(RefusedError) as refusal:
        Drawing.read(DRAWING | changes)
    assert [problem.field for problem in refusal.value.problems] == [field]


@pytest.mark.parametrize("method", ["spring", "residual_deflection"])
def test_the_solid_height_must_meet_formula_a4(method):
    # 40.2 mm times 6.2 coils.
    assert_edge(method, "solid_height_mm", "249.24", UP, {}, ("A.6.2 (A.4)", "fail", ""))


@pytest.mark.parametrize(
    ("least", "residual", "formula", "clause"),
    [(300, 55, "L_M − L_C", "A.6.2 (A.3)"), (None, 95, "L_B − L_C", "6.2.6, A.6.2")],
)
def test_the_residual_deflection_cites_the_height_it_starts_from(least, residual, formula, clause):
    (value,) = run("residual_deflection", min_height_mm=least, solid_height_mm=245).values
    assert (value.number, value.formula, value.clause) == (residual, formula, clause)


@pytest.mark.parametrize(
    "changes",
    [
        DELIVERY | {"measured_bar_mm": 39},
        DELIVERY | {"marks": False},
        DELIVERY | {"solid_height_mm": 255},
        B | {"upper_contact_mm": 30},
        B | {"second_direction_deg": 170},
        B | {"far_with_bow_n": 7000, "far_against_bow_n": 7000},
    ],
)
def test_a_bad_reading_fails_even_if_table_6_does_not_ask_for_it(changes):
    assert run("spring", **changes).verdict == "fail"


def test_readings_that_the_drawing_has_no_limit_for_are_named():
    unlimited = B | {"nominal_lateral_n_per_mm": None, "max_bowing_force_n": None}
    result = run("spring", envelope_outer_mm=250, **unlimited)
    assert {warning.clause for warning in result.warnings} == {"7.5.3", "5.2.3.2", "5.2.3.3"}
