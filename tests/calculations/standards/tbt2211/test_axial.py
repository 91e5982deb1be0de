"""Axial stiffness by both methods of 7.2.2, and the clearance by both of A.6."""

import pytest

from tests.calculations.standards.tbt2211.coil_springs import (
    DOWN,
    LINEAR,
    UP,
    B,
    assert_edge,
    refused_fields,
    run,
    table,
    unmet,
)

# It stiffens at 30 kN, from 500 to 1000 N/mm.
KNEE = table("load_n deflection_mm", (30_000, 60), (50_000, 80))


def steps(heights):
    return table("load_n height_mm", *((load, mm) for load, mm in heights.items() if mm))


@pytest.mark.parametrize(
    ("changes", "percent", "origin"),
    [
        ({"active_coils": 6}, 5, "standard"),
        ({"active_coils": 5}, 5, "standard"),
        ({"active_coils": 4}, 6.25, "standard"),
        ({"active_coils": 4, "few_coils_tolerance": "formula"}, 6.25, "standard"),
        ({"active_coils": 4, "few_coils_tolerance": "usual"}, 5, "standard"),
        ({"active_coils": "2.5"}, 10, "standard"),
        ({"active_coils": 4, "tolerance_percent": 3}, 3, "drawing"),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_tolerance_of_stiffness_widens_under_five_coils(changes, percent, origin, sign):
    # Over 80 mm, each 400 N is one per cent.
    load = 50_000 + sign * int(400 * percent)
    assert_edge("axial_stiffness", "upper_load_n", load, sign, changes, ("5.2.3.1", "fail", origin))
    assert run("axial_stiffness", **changes).numbers["tolerance_percent"] == percent


@pytest.mark.parametrize(
    ("choice", "load", "is_doubted"),
    [(None, 52_000, False), (None, 52_400, True), ("formula", 52_400, False)],
)
def test_a_pass_that_rests_on_formula_2_alone_needs_the_drawings_choice(choice, load, is_doubted):
    result = run("axial_stiffness", active_coils=4, few_coils_tolerance=choice, upper_load_n=load)
    assert (result.verdict, bool(result.doubts)) == ("pass", is_doubted)


def test_a_tolerance_with_endless_decimals_is_not_rounded():
    # 25/3 % over 480 N/mm is 520.
    changes = {"active_coils": 3, "nominal_stiffness_n_per_mm": 480}
    breach = ("5.2.3.1", "fail", "standard")
    assert_edge("axial_stiffness", "upper_load_n", 51_600, UP, changes, breach)


@pytest.mark.parametrize(
    ("load", "limit", "past", "changes", "origin"),
    [
        (10_000, 381, "381.001", {}, "standard"),
        (30_000, 337, "336.999", {}, "standard"),
        (50_000, 305, "305.001", {}, "standard"),
        (50_000, "293.75", "293.749", {"active_coils": 4}, "standard"),
        (50_000, 298, "297.999", {"tolerance_percent": 2}, "drawing"),
    ],
)
def test_every_step_of_a_curve_keeps_within_the_band(load, limit, past, changes, origin):
    assert unmet(run("axial_curve", steps=steps(LINEAR | {load: limit}), **changes)) == []
    result = run("axial_curve", steps=steps(LINEAR | {load: past}), **changes)
    assert unmet(result) == [("5.2.3.1", "fail", origin)]


def test_the_band_follows_the_drawings_own_curve():
    stiffening = steps(LINEAR | {40_000: "333.5", 50_000: 320})
    result = run("axial_curve", steps=stiffening, nominal_curve=KNEE)

    # 66.5 mm where the curve has 70.
    assert (result.verdict, result.numbers) == ("pass", {"deviation_percent": -5})
    assert run("axial_curve", steps=stiffening).verdict == "fail"
    assert run("axial_curve", nominal_curve=KNEE).verdict == "fail"


@pytest.mark.parametrize(
    ("heights", "verdict"),
    [
        ({30_000: None}, "incomplete"),
        ({30_000: None, 5000: 390}, "incomplete"),
        ({5000: 399, 60_000: 299}, "pass"),
        ({10_000: None, 9900: 380}, "pass"),
        ({10_000: None, 9899: 380, 15_000: 370}, "incomplete"),
        ({10_000: None, 10_100: 380}, "pass"),
        ({10_000: None, 10_101: 380}, "incomplete"),
        ({50_000: None, 49_500: 300}, "pass"),
        ({50_000: None, 49_499: 300}, "incomplete"),
        ({50_000: None, 50_500: 300}, "pass"),
        ({50_000: None, 50_501: 300, 45_000: 310}, "incomplete"),
        ({50_000: None, 30_000: 350}, "fail"),
    ],
)
def test_a_curve_needs_five_steps_from_one_test_load_to_the_other(heights, verdict):
    assert run("axial_curve", steps=steps(LINEAR | heights)).verdict == verdict


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"steps": steps(LINEAR | {30_000: 361})}, "steps.2.height_mm"),
        ({"steps": steps({10_000: 401})}, "steps.0.height_mm"),
        ({"steps": steps({10_000: 380}) * 2}, "steps.1.load_n"),
        ({"nominal_curve": KNEE[:1]}, "nominal_curve.0.load_n"),
    ],
)
def test_an_impossible_curve_is_refused_at_its_cell(changes, field):
    assert refused_fields("axial_curve", **changes) == [field]


@pytest.mark.parametrize(
    ("changes", "coils", "factor"),
    [
        ({}, 5, 0.5),
        ({"stiffness_n_per_mm": 790}, 4, 0.875),
        ({"shear_modulus_mpa": 63_200}, 4, 0.875),
    ],
)
def test_the_clearance_factor_counts_the_coils_from_the_stiffness(changes, coils, factor):
    assert run("clearance", **changes).numbers == {
        "active_coils": coils,
        "clearance_factor": factor,
    }


def test_the_sheet_finds_the_clearance_from_what_was_measured_not_what_was_drawn():
    measured = {"measured_bar_mm": "40.2", "measured_inner_mm": 161, "measured_outer_mm": 242}
    numbers = run("spring", height_at_upper_load_mm=360, **measured).numbers

    coils = 79_000 * 40.2**4 / (25_216.8 / 40 * 403**3)
    assert numbers["clearance_factor"] == pytest.approx((340 / 40.2 - coils - 1) / coils)


@pytest.mark.parametrize(
    ("method", "limit", "changes", "clause", "origin"),
    [
        ("clearance", 320, {}, "A.6.1", "standard"),
        ("clearance", 300, B, "A.6.1", "standard"),
        ("clearance", 290, {"min_clearance_factor": "0.25"}, "A.6.1", "drawing"),
        ("residual_deflection", 293, {"solid_height_mm": 245}, "A.6.2", "standard"),
        ("residual_deflection", 269, B | {"solid_height_mm": 245}, "A.6.2", "standard"),
        # Unmeasured, the solid height is 40.2 mm times 6.2 coils: 249.24.
        ("residual_deflection", "297.24", {}, "A.6.2", "standard"),
        ("residual_deflection", "259.24", {"min_residual_mm": 10}, "A.6.2", "drawing"),
    ],
)
def test_the_loaded_height_leaves_room_between_the_coils(method, limit, changes, clause, origin):
    assert_edge(method, "loaded_height_mm", limit, DOWN, changes, (clause, "fail", origin))


def test_a_spring_that_cannot_be_pressed_solid_still_has_a_residual_deflection():
    assert run("spring", solid_height_mm=None).numbers["residual_mm"] == 90.76
