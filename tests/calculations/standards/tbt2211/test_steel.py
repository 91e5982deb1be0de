"""The steel, the surface, and the conditions of the tests."""

import pytest

from calculations.presentation.wording import words
from tests.calculations.standards.tbt2211.coil_springs import (
    DOWN,
    UP,
    B,
    assert_edge,
    refused_fields,
    run,
    unmet,
)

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
        ("magnetic", "lengthwise_field", 3, DOWN, "B.2", "incomplete"),
        ("magnetic", "crosswise_field", 3, DOWN, "B.2", "incomplete"),
        ("magnetic", "ultraviolet_w_per_m2", 15, DOWN, "B.2", "incomplete"),
        ("magnetic", "ambient_lx", 10, UP, "B.2", "deviation"),
        ("magnetic", "residual_field", "0.3", UP, "B.3", "fail"),
    ],
)
def test_a_poor_room_deviates_a_weak_inspection_is_incomplete_and_a_magnetised_spring_fails(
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
        ("process", "is_peened", "5.3.2.4", "fail"),
        ("process", "has_ordered_records", "8.3.2", "incomplete"),
        ("protection", "coating_holds", "6.5", "fail"),
        ("protection", "withstood", "7.8", "fail"),
        ("specification", "has_analysis", "6.1", "fail"),
        ("specification", "is_approved", "8.1", "fail"),
    ],
)
def test_an_answer_of_no_breaches_its_clause(method, field, clause, breach):
    assert unmet(run(method, **{field: False})) == [(clause, breach, "")]


@pytest.mark.parametrize(
    ("method", "field", "limit", "clause", "looser"),
    [
        ("grain_size", "grain_size", 6, "5.3.3", {"min_grain_size": 2}),
        ("core_hardness", "core_hrc", "43.1", "6.4.1", {"max_core_difference_hrc": 6}),
    ],
)
def test_a_drawing_cannot_loosen_a_limit_that_the_clause_fixes(
    method, field, limit, clause, looser
):
    assert_edge(method, field, limit, DOWN, looser, (clause, "fail", "standard"))


@pytest.mark.parametrize(
    ("surface", "changes", "verdict"),
    [(21, {}, "fail"), (42, {}, "pass"), (44, EN, "fail"), (52, {}, "fail"), (51, EN, "pass")],
)
def test_the_piece_for_the_core_must_itself_be_hardened(surface, changes, verdict):
    assert run("core_hardness", core_hrc=surface, surface_hrc=surface, **changes).verdict == verdict


NO_ROCKWELL = {"lowest_hrc": None, "highest_hrc": None}
BRINELL = NO_ROCKWELL | {"lowest_hbw": 390, "highest_hbw": 443}
VICKERS = NO_ROCKWELL | {"lowest_hv": 412, "highest_hv": 471}
CONVERTED = {"lowest_converted_hrc": 42, "highest_converted_hrc": 47}


@pytest.mark.parametrize("measured", [BRINELL, VICKERS])
def test_brinell_and_vickers_are_judged_by_their_converted_figures(measured):
    breach = ("6.4.1", "fail", "standard")
    assert_edge("surface_hardness", "lowest_converted_hrc", 42, DOWN, measured | CONVERTED, breach)
    assert run("surface_hardness", **measured | CONVERTED).doubts == []
    assert refused_fields("surface_hardness", **measured) == list(CONVERTED)


def test_a_conversion_that_does_not_fit_the_measured_hardness_is_doubted():
    (doubt,) = run("surface_hardness", **BRINELL | CONVERTED | {"lowest_hbw": 370}).doubts
    assert (doubt.field, doubt.expected) == ("lowest_converted_hrc", 40)


@pytest.mark.parametrize("field", ["core_hbw", "core_converted_hrc"])
def test_one_point_has_one_hardness(field):
    assert refused_fields("core_hardness", **{field: 80}) == [field]


ALMEN = {"min_almen_mm": "0.3", "max_almen_mm": "0.6", "shallow_mpa": None, "deep_mpa": None}


def test_peening_is_judged_by_an_almen_strip_where_the_drawing_says_so():
    breach = ("7.6.2", "fail", "drawing")
    assert run("residual_stress", **ALMEN).verdict == "incomplete"
    assert_edge("residual_stress", "almen_mm", "0.3", DOWN, ALMEN, breach)
    assert_edge("residual_stress", "almen_mm", "0.6", UP, ALMEN, breach)
    covered = ALMEN | {"almen_mm": "0.4", "min_coverage_percent": 90}
    assert_edge("residual_stress", "coverage_percent", 90, DOWN, covered, breach)


@pytest.mark.parametrize("record", ["peening_record", "heat_treatment_record"])
def test_the_process_records_must_be_named(record):
    assert unmet(run("process", **{record: None})) == [("8.3.2", "incomplete", "")]


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("protection", {"needs_salt_spray": False, "withstood": False}),
        ("protection", {"min_corrosion_rating": 8, "rating": 9, "withstood": False}),
        ("residual_stress", ALMEN | {"almen_mm": "0.4", "shallow_mpa": 300}),
    ],
)
def test_a_bad_reading_fails_even_if_it_was_not_asked_for(method, changes):
    assert run(method, **changes).verdict == "fail"


@pytest.mark.parametrize(
    ("method", "changes", "name"),
    [
        ("protection", {"rating": 2}, "Protection rating"),
        ("residual_stress", {"almen_mm": "0.4"}, "Almen arc height"),
        ("chemistry", {"figures": [{"name": "S", "found": "0.09"}]}, "S = 0.09"),
    ],
)
def test_a_reading_without_a_limit_is_named(method, changes, name):
    (warning,) = run(method, **changes).warnings
    assert words(warning.text).startswith(name)
