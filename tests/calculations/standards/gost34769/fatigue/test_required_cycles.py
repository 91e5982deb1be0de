"""Formula (1) and the retest of 5.3.7, where [N] is 10⁷ / 2⁴."""

import pytest

from calculations.standards.gost34769.fatigue.required_cycles import METHOD
from tests.calculations.standards.gost32208.springs import warned
from tests.calculations.standards.gost34769.outcomes import assert_answers_at_its_bounds, refused

GOOD = {"cycles": 625_000, "broken": False}
JUST = {"cycles": 625_000, "broken": True}
EARLY = {"cycles": 624_999, "broken": True}
RUNNING = {"cycles": 624_999, "broken": False}
FAILED = [GOOD, GOOD, EARLY]
TEST = {"endurance_limit_kn": 216, "test_amplitude_kn": 432, "slope_m": 4, "results": [GOOD] * 3}


@pytest.mark.parametrize("slope", ["4.3", "-4.3"])
def test_the_slope_counts_without_its_sign(slope):
    given = TEST | {"endurance_limit_kn": 262, "test_amplitude_kn": 471, "slope_m": slope}
    assert METHOD.run(given).numbers["required_cycles"] == pytest.approx(802_981.71)


def test_the_required_cycles_are_not_rounded_down():
    # 10⁷ / 9 is 1 111 111.1.
    beams = [{"cycles": 1_111_111, "broken": True}] * 3
    given = TEST | {"endurance_limit_kn": 144, "slope_m": 2, "results": beams}
    assert METHOD.run(given).verdict == "retest"


@pytest.mark.parametrize(
    ("first", "second", "drawn", "verdict"),
    [
        ([GOOD, GOOD, JUST], [], 3, "pass"),
        ([GOOD] * 3, [], 0, "pass"),
        ([], [], 3, "incomplete"),
        ([GOOD, GOOD], [], 3, "incomplete"),
        ([GOOD, GOOD, RUNNING], [], 3, "incomplete"),
        ([GOOD, EARLY, RUNNING], [], 3, "incomplete"),
        (FAILED, [], 3, "retest"),
        ([EARLY] * 3, [], 3, "retest"),
        ([GOOD, GOOD, GOOD, EARLY], [], 3, "retest"),
        (FAILED, [], 2, "fail"),
        (FAILED, [GOOD] * 3, 2, "fail"),
        (FAILED, [GOOD, GOOD, JUST], 3, "pass"),
        (FAILED, [GOOD, GOOD], 3, "incomplete"),
        (FAILED, [GOOD, GOOD, RUNNING], 3, "incomplete"),
        (FAILED, [EARLY], 3, "fail"),
        ([EARLY], [GOOD] * 3, 3, "incomplete"),
        ([GOOD] * 3, FAILED, 3, "fail"),
    ],
)
def test_the_verdict(first, second, drawn, verdict):
    given = TEST | {"results": first, "retest": second, "retest_size": drawn}
    assert METHOD.run(given).verdict == verdict


def test_a_passed_retest_still_tells_of_the_first_failure():
    assert warned(METHOD.run(TEST | {"results": FAILED, "retest": [GOOD] * 3})) == ["5.3.7"]


def test_an_amplitude_at_the_limit_is_warned_of():
    assert warned(METHOD.run(TEST | {"test_amplitude_kn": 216})) == ["4.1.1.4"]


def test_a_flat_curve_and_a_beam_listed_twice_are_refused():
    beam = GOOD | {"serial": "7"}
    assert refused(METHOD, TEST | {"slope_m": "-0.99"}) == ["slope_m"]
    assert refused(METHOD, TEST | {"results": [beam], "retest": [beam]}) == ["retest.0.serial"]


def test_extreme_input_is_answered_or_refused():
    assert_answers_at_its_bounds(METHOD, TEST)
