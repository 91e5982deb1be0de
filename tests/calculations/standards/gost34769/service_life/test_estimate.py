"""Formulas (А.8)–(А.11)."""

import pytest

from calculations.standards.gost34769.service_life.estimate import METHOD
from tests.calculations.standards.gost32208.springs import warned
from tests.calculations.standards.gost34769.outcomes import assert_answers_at_its_bounds, refused

STEEL = {"tensile_strength_mpa": 540, "reduction_factor": "4.5"}


def test_the_limit_comes_from_the_tensile_strength():
    found = METHOD.run(STEEL).numbers
    assert found["endurance_limit_mpa"] == pytest.approx(54 * 0.8355)
    assert found["slope_m"] == 4


def test_a_known_smooth_limit_comes_before_the_tensile_strength():
    found = METHOD.run(STEEL | {"smooth_limit_mpa": 225}).numbers
    assert found["endurance_limit_mpa"] == pytest.approx(41.775)


@pytest.mark.parametrize(("rule", "slope"), [("recommended", 4), ("formula", 3.75)])
def test_the_slope_is_chosen(rule, slope):
    given = STEEL | {"reduction_factor": "4.8", "slope_rule": rule}
    assert METHOD.run(given).numbers["slope_m"] == slope


@pytest.mark.parametrize(
    ("factor", "warnings"), [("4.29", ["А.3"]), ("4.3", []), ("4.8", []), ("4.81", ["А.3"])]
)
def test_an_unusual_reduction_factor_is_warned_of(factor, warnings):
    assert warned(METHOD.run(STEEL | {"reduction_factor": factor})) == warnings


def test_an_impossible_steel_is_refused():
    assert refused(METHOD, {"reduction_factor": "4.5"}) == ["tensile_strength_mpa"]
    assert refused(METHOD, STEEL | {"smooth_limit_mpa": 540}) == ["smooth_limit_mpa"]


def test_extreme_input_is_answered_or_refused():
    assert_answers_at_its_bounds(METHOD, STEEL)
