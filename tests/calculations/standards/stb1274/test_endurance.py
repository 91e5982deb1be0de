"""One spring's sag and life, in a definitive and in a periodic test."""

import pytest

from tests.calculations.standards.gost32208.springs import warned
from tests.calculations.standards.stb1274.leaf_springs import doubted, refused_fields, run, unmet

PERIODIC = {"minimum_life_cycles": 112_500, "life50_cycles": 220_000}


def ran(cycles, sags, broken=False, **changes):
    readings = [{"cycles": count, "sag_mm": sag} for count, sag in sags.items()]
    return run("endurance", cycles=cycles, broken=broken, observations=readings, **changes)


def test_a_break_ends_a_definitive_run_and_is_no_fault():
    result = run("endurance")
    assert (result.verdict, unmet(result)) == ("pass", [])
    assert result.numbers == {"life_cycles": 250_000, "break_cycles": 250_000, "failures": 1}


def test_sag_at_the_limit_is_no_failure_yet():
    result = ran(100_000, {100_000: 10})
    assert (result.verdict, result.numbers["failures"]) == ("incomplete", 0)


@pytest.mark.parametrize("broken", [False, True])
def test_the_life_ends_at_the_first_reading_of_too_much_sag(broken):
    result = ran(350_000, {300_000: 12, 200_000: "10.01", 100_000: 9}, broken)
    assert result.numbers == {"life_cycles": 200_000, "sag_cycles": 200_000, "failures": 1} | (
        {"break_cycles": 350_000} if broken else {}
    )
    assert (unmet(result), warned(result)) == ([], ["В.1.1"])


@pytest.mark.parametrize(
    ("cycles", "read_at", "deviates"),
    [
        (110_000, [], False),
        (110_001, [], True),
        (250_000, [100_000, 210_000], False),
        (250_000, [100_000, 210_001], True),
        (210_001, [100_000], True),
    ],
)
def test_sag_left_unread_for_too_long_is_a_deviation(cycles, read_at, deviates):
    result = ran(cycles, dict.fromkeys(read_at, 1), broken=True)
    assert [check.clause for check in result.deviations] == ["В.4.2"] * deviates


@pytest.mark.parametrize(
    ("test", "read_at", "due"),
    [
        ({}, 0, 100_000),
        ({}, 50_000, 100_000),
        ({}, 98_000, 200_000),
        ({}, 104_000, 200_000),
        (PERIODIC, 112_499, 112_500),
        (PERIODIC, 112_500, 220_000),
        (PERIODIC, 220_000, None),
    ],
)
def test_the_next_reading_falls_due(test, read_at, due):
    assert ran(read_at, {read_at: 1}, **test).numbers.get("next_reading_cycles") == due


@pytest.mark.parametrize(
    ("cycles", "sags", "broken", "verdict"),
    [
        (112_500, {112_500: 10}, False, "pass"),
        (112_499, {112_499: 1}, False, "incomplete"),
        (220_000, {112_499: 1}, False, "incomplete"),
        (50_000, {}, True, "fail"),
        (112_500, {112_500: 1}, True, "fail"),
        (112_501, {112_500: 1}, True, "pass"),
        (112_500, {112_500: "10.01"}, False, "fail"),
        (220_000, {100_000: 1, 220_000: 11}, False, "fail"),
        (220_000, {112_500: 1, 220_000: 11}, False, "pass"),
    ],
)
def test_a_periodic_test_allows_no_failure_up_to_the_minimum_life(cycles, sags, broken, verdict):
    assert ran(cycles, sags, broken, **PERIODIC).verdict == verdict


def test_sag_never_read_on_a_spring_that_broke_later_is_a_deviation():
    result = ran(150_000, {}, broken=True, **PERIODIC)
    assert (result.verdict, [check.clause for check in result.deviations]) == ("pass", ["В.4.2"])


def test_falling_short_of_the_50_percent_life_is_reported():
    assert warned(ran(219_999, {112_500: 1}, **PERIODIC)) == ["В.4.4"]
    assert warned(ran(220_000, {112_500: 1, 220_000: 2}, **PERIODIC)) == []


def test_sag_cannot_be_read_at_a_count_that_was_not_reached():
    assert refused_fields("endurance", cycles=199_999) == ["observations.1.cycles"]


@pytest.mark.parametrize(
    ("field", "limit", "past", "verdict"),
    [
        ("stroke_mm", "134.3", "134.31", "pass"),
        ("stroke_mm", "132.3", "132.29", "incomplete"),
        ("preload_deflection_mm", "34.3", "34.31", "pass"),
        ("preload_deflection_mm", "32.3", "32.29", "incomplete"),
    ],
)
def test_a_harsher_setting_is_a_deviation_and_a_milder_one_proves_nothing(
    field, limit, past, verdict
):
    exact = {"stroke_mm": "133.3", "preload_deflection_mm": "33.3"}
    assert unmet(run("endurance", settings=[exact | {field: limit}])) == []
    result = run("endurance", settings=[exact, exact | {field: past}])
    assert (result.verdict, unmet(result)) == (verdict, ["В.2.1.2"])
    assert result.numbers.get("mild_runs", 0) == (verdict == "incomplete")


def test_an_early_break_fails_even_on_a_mild_stroke():
    mild = [{"stroke_mm": 60, "preload_deflection_mm": "33.3"}]
    assert ran(50_000, {}, True, settings=mild, **PERIODIC).verdict == "fail"


def test_a_negative_sag_is_refused_beyond_the_gauges_error():
    assert ran(112_500, {112_500: -1}, **PERIODIC).verdict == "pass"
    seen = [{"cycles": 100_000, "sag_mm": "-1.1"}]
    assert refused_fields("endurance", observations=seen) == ["observations.0.sag_mm"]


@pytest.mark.parametrize(("later", "cells"), [(6, []), ("5.9", ["observations.0.sag_mm"])])
def test_sag_that_shrinks_is_doubted(later, cells):
    result = ran(200_000, {200_000: later, 100_000: 8})
    assert [doubt.field for doubt in result.doubts] == cells


def test_required_lives_are_rounded_as_the_definitive_protocol_prints_them():
    printed = {value.name: value.shown for value in run("life").values}
    found = run("life").numbers
    required = run(
        "required_life",
        found_minimum_cycles=found["minimum_life_cycles"],
        found_life50_cycles=found["life50_cycles"],
    ).numbers
    assert required == {"minimum_life_cycles": 82_844, "life50_cycles": 274_233}
    assert required == {name: printed[name] for name in required}


def agreed(minimum, median):
    return {"agreement": "7", "agreed_minimum_cycles": minimum, "agreed_life50_cycles": median}


def test_lives_in_thousands_are_refused_and_lives_far_from_the_tests_are_doubted():
    assert refused_fields("required_life", **agreed(83, 274)) == list(agreed(0, 0))[1:]
    assert refused_fields("endurance", minimum_life_cycles=83) == ["minimum_life_cycles"]
    assert doubted("required_life", **agreed(112_500, 220_000)) == {}
    assert doubted("required_life", **agreed(38_000, 274_000)) == {"agreed_minimum_cycles": 82_843}


@pytest.mark.parametrize(
    ("known", "amplitude"),
    [
        ({"found_amplitude_dan_per_cm2": 3000}, 3000),
        ({"found_amplitude_dan_per_cm2": 4500, "agreed_amplitude_dan_per_cm2": 3000}, 4500),
        (agreed(80_000, 270_000) | {"agreed_amplitude_dan_per_cm2": 3000}, 3000),
        ({}, 4500),
        ({"kind": "multi"}, 3000),
    ],
)
def test_lives_of_unknown_amplitude_are_taken_to_be_for_the_highest(known, amplitude):
    numbers = run("required_life", **{"kind": "few"} | known).numbers
    assert numbers["reference_amplitude_dan_per_cm2"] == amplitude


def test_an_agreed_document_overrides_the_definitive_test():
    agreed = {"agreed_minimum_cycles": 112_500, "agreed_life50_cycles": 220_000}
    assert run("required_life", agreement="Letter 7", **agreed).numbers == PERIODIC
    assert refused_fields("required_life", **agreed) == ["agreement"]


def test_required_lives_are_never_made_up():
    assert len(refused_fields("required_life", found_minimum_cycles=None)) == 3
    swapped = {"agreement": "Letter 7", "agreed_minimum_cycles": 2, "agreed_life50_cycles": 1}
    assert refused_fields("required_life", **swapped) == ["agreed_life50_cycles"]


def test_a_mild_setting_names_its_field():
    result = run("endurance", settings=[{"stroke_mm": 60, "preload_deflection_mm": "33.3"}])
    assert [check.field for check in result.checks if check.is_too_mild] == ["settings.0.stroke_mm"]
