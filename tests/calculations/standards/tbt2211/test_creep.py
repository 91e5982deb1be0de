import pytest

from tests.calculations.standards.tbt2211.coil_springs import refused_fields, run, table, unmet


def creep(heights, **changes):
    """From 300 mm, by the hour."""
    return run("creep", readings=table("hours height_mm", (0, 300), *heights.items()), **changes)


@pytest.mark.parametrize(
    ("limit", "past", "changes", "origin"),
    [(297, "296.999", {}, "standard"), (294, "293.999", {"max_creep_percent": 2}, "drawing")],
)
def test_creep_is_a_share_of_the_first_loaded_height(limit, past, changes, origin):
    assert unmet(creep({24: limit, 96: limit}, **changes)) == []
    assert unmet(creep({24: past, 96: past}, **changes)) == [("5.3.4", "fail", origin)]


@pytest.mark.parametrize(
    ("heights", "verdict", "next_hours"),
    [
        ({}, "incomplete", 24),
        ({24: 299, 48: 299}, "incomplete", 72),
        ({24: 299, "95.9": 299}, "incomplete", 96),
        ({24: 299, 72: "298.5", 96: "298.401"}, "pass", None),
        ({24: 299, 72: "298.5", 96: "298.4"}, "incomplete", 120),
        ({24: 299, 72: "298.5", 96: "298.4", 120: "298.35"}, "pass", None),
        ({24: 299, 72: 299, 96: 299, 120: "298.8"}, "incomplete", 144),
        ({96: 300}, "pass", None),
        ({24: 300, 72: 300, 96: "299.99"}, "incomplete", 120),
        ({96: 299}, "incomplete", 120),
        ({1: "296.9"}, "fail", None),
    ],
)
def test_the_test_stops_once_four_days_have_passed_and_the_height_has_settled(
    heights, verdict, next_hours
):
    result = creep(heights)
    assert (result.verdict, result.numbers.get("next_reading_hours")) == (verdict, next_hours)


def test_readings_at_odd_hours_are_interpolated():
    numbers = creep({20: 299, 28: "298.8", 52: "298.6", 100: "298.4"}).numbers
    assert (numbers["first_day_mm"], numbers["last_day_mm"]) == (1.1, 0.1)


@pytest.mark.parametrize(
    ("rows", "field"),
    [
        ([(24, 299)], "readings.0.hours"),
        ([(0, 300), (24, 299), (24, 298)], "readings.2.hours"),
        ([(48, "299.1"), (0, 300), (24, 299)], "readings.0.height_mm"),
    ],
)
def test_impossible_readings_are_refused_at_their_cell(rows, field):
    assert refused_fields("creep", readings=table("hours height_mm", *rows)) == [field]


IN_A_CAMPAIGN = {"greatest_load_n": 50_000, "sample": [{"name": "7"}], "serial": "7"}


@pytest.mark.parametrize(
    ("load", "breaches"),
    [
        (49_500, []),
        (50_500, []),
        (49_499, ["incomplete"]),
        (None, ["incomplete"]),
        (50_501, ["deviation"]),
    ],
)
def test_a_lighter_load_proves_nothing_and_a_heavier_one_deviates(load, breaches):
    result = run("creep", load_n=load, **IN_A_CAMPAIGN)
    assert [breach for _clause, breach, _origin in unmet(result)] == breaches


def test_the_spring_is_named_and_comes_from_the_sample():
    held = IN_A_CAMPAIGN | {"load_n": 50_000}
    assert run("creep", **held | {"serial": ""}).verdict == "incomplete"
    assert [doubt.field for doubt in run("creep", **held | {"serial": "8"}).doubts] == ["serial"]
