from decimal import Decimal

import pytest

from calculations.core.ranges import Demand, Quantity, Range
from calculations.presentation.wording import words
from calculations.standards.gost32208.steps import BY_DEFLECTION, BY_LOAD, RIG_RUN, TARRING
from tests.calculations.standards.gost32208.springs import SOUND

# The most that 7.2 asks of a rig.
RIG = {
    "static_deflection": {"high": 150, "error_percent": 2},
    "deflection_amplitude": {"high": 75, "error_percent": 5},
    "static_load": {"high": 70, "error_percent": 2},
    "load_amplitude": {"high": 35, "error_percent": 5},
    "frequency": {"low": 2, "high": 17},
    "counter": {"high": 9_999_999},
}
REGIME = {
    "static_deflection_mm": 100.0,
    "deflection_amplitude_mm": 40.0,
    "static_load_kn": 23.3,
    "load_amplitude_kn": 9.0,
}


def span(quantity="force", low=0, high=100, **error):
    return Range.read({"quantity": quantity, "low": low, "high": high, **error})


def shortfall(value, *ranges, limit=None):
    return words(Demand(Quantity.FORCE, Decimal(value), limit).shortfall(ranges) or "")


def rig_lacks(drive=BY_DEFLECTION, springs=1, hz=5, **changes):
    ranges = [span(quantity, **ends) for quantity, ends in (RIG | changes).items() if ends]
    found = RIG_RUN.shortfalls(ranges, drive, [REGIME] * springs, [Decimal(hz)])
    return [words(text).partition(":")[0] for text in found]


@pytest.mark.parametrize(("end", "past"), [("10", "9.99"), ("100", "100.0001")])
def test_a_range_includes_its_ends(end, past):
    assert shortfall(end, span(low=10)) == ""
    assert shortfall(past, span(low=10)) == f"Force: {past} kN is outside the range of 10 to 100."


def test_a_range_of_another_quantity_does_not_count():
    assert shortfall(50, span("length")) == "Force: no range is recorded."


@pytest.mark.parametrize(
    ("value", "error", "will_do"),
    [
        ("50", {"error_percent": 2}, True),
        ("50", {"error_percent": "2.01"}, False),
        ("50", {"error": 1}, True),
        ("49.9", {"error": 1}, False),
        ("0", {"error": 1}, False),
        ("50", {}, False),
    ],
)
def test_accuracy_must_be_known_and_is_judged_at_the_value(value, error, will_do):
    assert (shortfall(value, span(**error), limit=2) == "") is will_do


@pytest.mark.parametrize(("value", "will_do"), [(20, True), (21, False)])
def test_the_scale_that_reaches_the_value_must_be_the_accurate_one(value, will_do):
    scales = span(error_percent=5), span(high=20, error_percent=1)
    assert (shortfall(value, *scales, limit=2) == "") is will_do


@pytest.mark.parametrize(
    ("press", "will_do"),
    [
        ({"high": 80, "error_percent": 2}, True),
        ({"high": 79, "error_percent": 2}, False),
        ({"high": 80, "error_percent": 3}, False),
    ],
)
def test_the_press_reaches_the_proof_load_within_two_per_cent(press, will_do):
    assert (
        TARRING.form.instruments[0].shortfall([span(**press)], SOUND["tarring"]) is None
    ) is will_do


def test_a_press_whose_range_begins_above_the_first_steps_will_not_do():
    press = span(low=50, high=500, error_percent=1)
    assert TARRING.form.instruments[0].shortfall([press], SOUND["tarring"]) is not None


@pytest.mark.parametrize(
    ("case", "lacking"),
    [
        ({}, []),
        ({"drive": BY_LOAD}, []),
        ({"hz": 18}, ["Frequency"]),
        ({"counter": {"high": 999_999}}, ["Cycle counter"]),
        ({"static_deflection": {"high": 150, "error_percent": "2.1"}}, ["Static deflection"]),
        ({"deflection_amplitude": {"high": 75, "error_percent": 6}}, ["Deflection amplitude"]),
        ({"static_load": None}, []),
        ({"static_load": {"high": 70}}, []),
        ({"static_load": None, "drive": BY_LOAD}, ["Static load"]),
        ({"springs": 3, "static_load": {"high": "69.9"}}, []),
        ({"springs": 4}, ["Static load", "Load amplitude"]),
    ],
)
def test_a_rig_holds_what_it_controls_and_bears_the_sum_of_the_loads(case, lacking):
    assert rig_lacks(**case) == lacking
