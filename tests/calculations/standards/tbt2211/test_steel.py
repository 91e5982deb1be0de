"""The steel, the surface, and the conditions of the tests."""

import pytest

from tests.calculations.standards.tbt2211.coil_springs import DOWN, UP, B, assert_edge, run, unmet

EN, OTHER = {"material_standard": "en10089"}, {"material_standard": "other"}
DEEP, THICK = {"max_decarburisation_mm": "0.6"}, {"bar_diameter_mm": 60}

BY_STANDARD = [
    ("roughness", "roughness_um", "2.5", UP, "5.3.2.1", {}),
    ("decarburisation", "depth_mm", "0.4", UP, "5.3.2.3", {}),
    ("decarburisation", "depth_mm", "0.5", UP, "5.3.2.3", THICK),
    ("decarburisation", "depth_mm", "0.5", UP, "5.3.2.3", DEEP),
    ("residual_stress", "shallow_mpa", 500, DOWN, "5.3.2.4", {}),
    ("residual_stress", "deep_mpa", 100, DOWN, "5.3.2.4", {}),
    ("grain_size", "grain_size", 6, DOWN, "5.3.3", {}),
    ("surface_hardness", "lowest_hrc", 42, DOWN, "6.4.1", {}),
    ("surface_hardness", "highest_hrc", 48, UP, "6.4.1", {}),
    ("surface_hardness", "lowest_hrc", 45, DOWN, "6.4.1", EN),
    ("surface_hardness", "highest_hrc", 51, UP, "6.4.1", EN),
    ("surface_hardness", "lowest_hrc", 45, DOWN, "6.4.1", OTHER),
    ("surface_hardness", "highest_hrc", 51, UP, "6.4.1", OTHER),
    ("surface_hardness", "highest_hrc", 48, UP, "6.4.1", {"min_hardness_hrc": 44}),
    ("core_hardness", "core_hrc", "43.1", DOWN, "6.4.1", {}),
    ("core_hardness", "core_hrc", "49.1", UP, "6.4.1", {}),
    ("tensile", "yield_mpa", 1150, DOWN, "6.4.2", {}),
    ("tensile", "tensile_mpa", 1400, DOWN, "6.4.2", {}),
    ("tensile", "elongation_percent", 6, DOWN, "6.4.2", {}),
    ("impact", "impact_j", 10, DOWN, "6.4.3", {}),
]
BY_DRAWING = [
    ("roughness", "roughness_um", "3.2", UP, "5.3.2.1", "max_roughness_um"),
    ("decarburisation", "depth_mm", "0.45", UP, "5.3.2.3", "max_decarburisation_mm"),
    ("decarburisation", "depth_mm", 0, UP, "5.3.2.3", "max_decarburisation_mm"),
    ("residual_stress", "shallow_mpa", 450, DOWN, "5.3.2.4", "min_shallow_stress_mpa"),
    ("residual_stress", "deep_mpa", 150, DOWN, "5.3.2.4", "min_deep_stress_mpa"),
    ("grain_size", "grain_size", 7, DOWN, "5.3.3", "min_grain_size"),
    ("surface_hardness", "lowest_hrc", 44, DOWN, "6.4.1", "min_hardness_hrc"),
    ("surface_hardness", "highest_hrc", 50, UP, "6.4.1", "max_hardness_hrc"),
    ("tensile", "yield_mpa", 1100, DOWN, "6.4.2", "min_yield_mpa"),
    ("tensile", "tensile_mpa", 1500, DOWN, "6.4.2", "min_tensile_mpa"),
    ("tensile", "elongation_percent", 5, DOWN, "6.4.2", "min_elongation_percent"),
    ("impact", "impact_j", 8, DOWN, "6.4.3", "min_impact_j"),
    ("protection", "rating", 8, DOWN, "7.8", "min_corrosion_rating"),
]


@pytest.mark.parametrize(("method", "field", "limit", "step", "clause", "changes"), BY_STANDARD)
def test_the_standards_limit_holds_at_its_value_and_no_further(
    method, field, limit, step, clause, changes
):
    assert_edge(method, field, limit, step, changes, (clause, "fail", "standard"))


@pytest.mark.parametrize(("method", "field", "limit", "step", "clause", "own"), BY_DRAWING)
def test_the_drawings_limit_takes_its_place_and_says_so(method, field, limit, step, clause, own):
    assert_edge(method, field, limit, step, {own: limit}, (clause, "fail", "drawing"))


def test_the_drawing_may_narrow_the_difference_of_core_and_surface():
    own = {"max_core_difference_hrc": 2}
    assert_edge("core_hardness", "core_hrc", "44.1", DOWN, own, ("6.4.1", "fail", "drawing"))


@pytest.mark.parametrize(
    ("hours", "changes", "origin"),
    [(400, {}, "standard"), (300, B, "standard"), (240, {"salt_spray_hours": 240}, "drawing")],
)
def test_a_salt_spray_test_that_stops_short_is_incomplete(hours, changes, origin):
    assert_edge("protection", "hours", hours, -1, changes, ("6.5", "incomplete", origin))


def test_a_coating_that_gives_way_early_fails():
    assert run("protection", hours=100, withstood=False).verdict == "fail"


def test_salt_spray_is_due_only_where_the_drawing_asks():
    blank = {"hours": None, "withstood": None}
    assert run("protection", **blank).verdict == "incomplete"
    assert run("protection", **blank, needs_salt_spray=False).verdict == "pass"


@pytest.mark.parametrize(
    ("method", "name", "found", "verdict"),
    [
        ("chemistry", "C", "0.56", "pass"),
        ("chemistry", "C", "0.559", "fail"),
        ("chemistry", "C", "0.64", "pass"),
        ("chemistry", "C", "0.641", "fail"),
        ("chemistry", "Si", "0.6", "incomplete"),
        ("inclusions", "A", 2, "pass"),
        ("inclusions", "A", "2.01", "fail"),
        ("inclusions", "B", 1, "incomplete"),
    ],
)
def test_each_figure_that_the_drawing_limits_must_be_found_within_it(method, name, found, verdict):
    result = run(method, figures=[{"name": name, "found": found}])
    assert (result.verdict, [check.origin for check in result.checks]) == (verdict, ["drawing"])


@pytest.mark.parametrize(
    ("method", "field", "limit", "step", "clause", "breach"),
    [
        ("conditions", "temperature_c", 10, DOWN, "7.1.1", "deviation"),
        ("conditions", "temperature_c", 30, UP, "7.1.1", "deviation"),
        ("conditions", "load_drift_percent", 1, UP, "7.2.1", "deviation"),
        ("magnetic", "lengthwise_field", 3, DOWN, "B.2", "deviation"),
        ("magnetic", "crosswise_field", 3, DOWN, "B.2", "deviation"),
        ("magnetic", "ultraviolet_w_per_m2", 15, DOWN, "B.2", "deviation"),
        ("magnetic", "ambient_lx", 10, UP, "B.2", "deviation"),
        ("magnetic", "residual_field", "0.3", UP, "B.3", "fail"),
    ],
)
def test_a_poor_condition_is_a_deviation_but_a_magnetised_spring_fails(
    method, field, limit, step, clause, breach
):
    assert_edge(method, field, limit, step, {}, (clause, breach, ""))


@pytest.mark.parametrize(
    ("method", "field", "clause", "breach"),
    [
        ("conditions", "pressed_solid", "7.2.1", "deviation"),
        ("conditions", "held_as_in_service", "7.1.2", "deviation"),
        ("magnetic", "sensitivity_checked", "B.2", "deviation"),
        ("before_fatigue", "runs_with_pads", "C.1", "deviation"),
        ("decarburisation", "no_ferrite_layer", "5.3.2.3", "fail"),
        ("ultrasonics", "no_flaw_echo", "6.3.2", "fail"),
        ("ultrasonics", "back_echo_holds", "6.3.2", "fail"),
        ("protection", "coating_holds", "6.5", "fail"),
        ("protection", "withstood", "7.8", "fail"),
        ("specification", "has_analysis", "6.1", "fail"),
        ("specification", "is_approved", "8.1", "fail"),
    ],
)
def test_an_answer_of_no_breaches_its_clause(method, field, clause, breach):
    assert unmet(run(method, **{field: False})) == [(clause, breach, "")]
