"""One spring's sag and life, in a definitive and in a periodic test."""

import pytest

from tests.calculations.standards.gost32208.springs import warned
from tests.calculations.standards.stb1274.leaf_springs import refused_fields, run, unmet

PERIODIC = {"minimum_life_cycles": 112_500, "life50_cycles": 220_000}


def ran(cycles, sags, broken=False, **changes):
    readings = [{"cycles": count, "sag_mm": sag} for count, sag in sags.items()]
    return run("endurance", cycles=cycles, broken=broken, observations=readings, **changes)


def test_a_break_ends_a_definitive_run_and_is_no_fault():
    result = run("endurance")
    assert (result.verdict, unmet(result)) == ("pass", [])
    assert result.numbers == {"life_cycles": 250_000, "failures": 1}


def test_sag_at_the_limit_is_no_failure_yet():
    result = ran(100_000, {100_000: 10})
    assert (result.verdict, result.numbers["failures"]) == ("incomplete", 0)


@pytest.mark.parametrize("broken", [False, True])
def test_the_life_ends_at_the_first_reading_of_too_much_sag(broken):
    result = ran(350_000, {300_000: 12, 200_000: "10.01", 100_000: 9}, broken)
    assert result.numbers == {"life_cycles": 200_000, "failures": 1}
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
    ("field", "limit", "past"),
    [
        ("stroke_mm", "134.3", "134.31"),
        ("stroke_mm", "132.3", "132.29"),
        ("preload_deflection_mm", "34.3", "34.31"),
        ("preload_deflection_mm", "32.3", "32.29"),
    ],
)
def test_the_rig_is_set_within_a_millimetre(field, limit, past):
    exact = {"stroke_mm": "133.3", "preload_deflection_mm": "33.3"}
    assert unmet(run("endurance", settings=[exact | {field: limit}])) == []
    result = run("endurance", settings=[exact, exact | {field: past}])
    assert [check.clause for check in result.deviations] == ["В.2.1.2"]


def test_required_lives_come_from_the_definitive_test_rounded_up():
    assert run("required_life").numbers == {"minimum_life_cycles": 82_844, "life50_cycles": 274_234}


def test_an_agreed_document_overrides_the_definitive_test():
    agreed = {"agreed_minimum_cycles": 112_500, "agreed_life50_cycles": 220_000}
    assert run("required_life", agreement="Letter 7", **agreed).numbers == PERIODIC
    assert refused_fields("required_life", **agreed) == ["agreement"]


def test_required_lives_are_never_made_up():
    assert len(refused_fields("required_life", found_minimum_cycles=None)) == 3
    swapped = {"agreement": "Letter 7", "agreed_minimum_cycles": 2, "agreed_life50_cycles": 1}
    assert refused_fields("required_life", **swapped) == ["agreed_life50_cycles"]
