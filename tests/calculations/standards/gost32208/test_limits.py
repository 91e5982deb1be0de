"""Each limit of the conditions, the sizes and the run: at its value, and just past it."""

import pytest

from tests.calculations.standards.gost32208.springs import breached, refused_fields, run, warned

TWO_DAYS_S = 2 * 24 * 3600


@pytest.mark.parametrize(
    ("method", "field", "limit", "past", "clause"),
    [
        ("conditions", "temperature_c", "15", "14.99", "6"),
        ("conditions", "temperature_c", "30", "30.01", "6"),
        ("conditions", "soak_hours", "4", "3.99", "6"),
        ("conditions", "illuminance_lx", "400", "399.9", "4.2"),
        ("durability", "lowest_frequency_hz", "2", "1.99", "9.3"),
        ("durability", "highest_frequency_hz", "17", "17.01", "9.3"),
        ("durability", "longest_pause_s", TWO_DAYS_S, TWO_DAYS_S + 1, "9.6"),
        ("durability", "longest_unlogged_s", TWO_DAYS_S, TWO_DAYS_S + 1, "9.6"),
    ],
)
def test_a_breach_of_the_conditions_is_a_deviation_not_a_failure(
    method, field, limit, past, clause
):
    assert breached(run(method, **{field: limit})) == []
    result = run(method, **{field: past})
    assert [check.clause for check in result.deviations] == [clause]
    assert result.verdict == "pass"


def test_zero_is_a_reading():
    result = run("conditions", temperature_c=0, soak_hours="0", illuminance_lx=0.0)
    assert [check.measured.number for check in result.deviations] == [0, 0, 0]


@pytest.mark.parametrize(
    ("field", "limit", "past", "label"),
    [
        ("bar_diameter_mm", "41.7", "41.699", "Bar diameter"),
        ("bar_diameter_mm", "42.3", "42.301", "Bar diameter"),
        ("outer_diameter_mm", "275", "274.99", "Outer diameter"),
        ("outer_diameter_mm", "281", "281.01", "Outer diameter"),
        ("free_height_mm", "398", "397.99", "Free height"),
        ("free_height_mm", "407", "407.01", "Free height"),
    ],
)
def test_a_size_past_its_tolerance_fails(field, limit, past, label):
    assert run("sizes", **{field: limit}).verdict == "pass"
    result = run("sizes", **{field: past})
    assert (result.verdict, breached(result)) == ("fail", [label])


def test_sizes_are_compared_as_decimals():
    # In binary floats, 256.1 − 255.6 is more than 0.5.
    drawing = {"nominal_height_mm": 256.1, "height_minus_mm": 0.5}
    result = run("sizes", free_height_mm=255.6, **drawing)
    assert (result.verdict, str(result.checks[-1].minimum.shown)) == ("pass", "255.6")


@pytest.mark.parametrize(("inner", "verdict"), [("197", "pass"), ("197.1", "fail")])
def test_a_measured_inner_diameter_is_judged_by_the_drawings_outer_one(inner, verdict):
    assert run("sizes", outer_diameter_mm=None, inner_diameter_mm=inner).verdict == verdict


@pytest.mark.parametrize(("outer", "verdict"), [("275", "pass"), ("274.9", "fail")])
def test_a_measured_outer_diameter_is_judged_by_the_drawings_inner_one(outer, verdict):
    drawing = {"nominal_outer_mm": None, "nominal_inner_mm": 194}
    assert run("sizes", outer_diameter_mm=outer, **drawing).verdict == verdict


def test_a_size_without_a_tolerance_is_warned_of_but_a_tolerance_of_zero_is_judged():
    unjudged = run("sizes", bar_diameter_mm=43, bar_tolerance_mm=None)
    assert (unjudged.verdict, warned(unjudged)) == ("pass", ["6"])
    assert run("sizes", bar_diameter_mm="42.01", bar_tolerance_mm=0).verdict == "fail"


@pytest.mark.parametrize(("height", "verdict"), [(500, "pass"), (397, "fail")])
def test_a_one_sided_tolerance_limits_one_side(height, verdict):
    assert run("sizes", free_height_mm=height, height_plus_mm=None).verdict == verdict


@pytest.mark.parametrize(
    ("cycles", "broken", "verdict"),
    [
        (0, False, "incomplete"),
        (499_999, False, "incomplete"),
        (500_000, False, "pass"),
        (499_999, True, "fail"),
        (500_000, True, "fail"),
        (500_001, True, "pass"),
    ],
)
def test_a_spring_must_survive_the_control_base(cycles, broken, verdict):
    assert run("durability", cycles=cycles, broken=broken).verdict == verdict


def test_a_deviation_does_not_excuse_a_fracture():
    result = run("durability", cycles=1000, broken=True, highest_frequency_hz=18)
    assert (result.verdict, len(result.deviations)) == ("fail", 1)


@pytest.mark.parametrize(
    ("field", "limit", "past"),
    [
        ("static_deflection_mm", "58.8", "58.79"),
        ("static_deflection_mm", "61.2", "61.21"),
        ("static_load_kn", "44.59", "44.589"),
        ("static_load_kn", "46.41", "46.411"),
        ("deflection_amplitude_mm", "23.94", "23.939"),
        ("deflection_amplitude_mm", "26.46", "26.461"),
        ("load_amplitude_kn", "18.145", "18.144"),
        ("load_amplitude_kn", "20.055", "20.056"),
    ],
)
def test_every_run_is_set_within_two_per_cent_static_and_five_in_amplitude(field, limit, past):
    result = run("durability", settings=[{field: limit}, {field: past}])
    (unmet,) = (check for check in result.checks if not check.passed)
    assert (unmet.clause, str(unmet.measured.shown)) == ("7.2", past)
    # A milder test proves nothing. A harsher one is a deviation.
    is_milder = float(past) < float(limit)
    assert (result.verdict, unmet.is_deviation) == (
        "incomplete" if is_milder else "pass",
        not is_milder,
    )


@pytest.mark.parametrize(
    ("method", "changes", "field"),
    [
        ("conditions", {"soak_hours": -1}, "soak_hours"),
        ("conditions", {"temperature_c": 215}, "temperature_c"),
        ("conditions", {"illuminance_lx": None}, "illuminance_lx"),
        ("sizes", {"outer_diameter_mm": None}, "outer_diameter_mm"),
        ("sizes", {"inner_diameter_mm": 149}, "inner_diameter_mm"),
        ("durability", {"lowest_frequency_hz": 6}, "highest_frequency_hz"),
        ("durability", {"cycles": -1}, "cycles"),
        ("durability", {"cycles": 500_000.5}, "cycles"),
        ("durability", {"settings": [{"static_load_kn": 0}]}, "settings.0.static_load_kn"),
    ],
)
def test_impossible_input_is_refused_at_its_field(method, changes, field):
    assert refused_fields(method, **changes) == [field]
