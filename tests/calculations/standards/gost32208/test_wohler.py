"""The fatigue curve's rules (9.5, 10.4 and 10.5), on springs that lie on τ⁶·N = const."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.core.inputs import RefusedError
from calculations.standards.gost32208 import durability, wohler
from tests.calculations.slips import silent_slips
from tests.calculations.standards.gost32208.springs import SOUND, breached, warned
from tests.calculations.standards.stb1274.any_input import assert_answers, changes_to

BASE = 6_000_000


def spring(amplitude, cycles=BASE, broken=None):
    broken = cycles < BASE if broken is None else broken
    return {"amplitude_mpa": amplitude, "cycles": cycles, "broken": broken}


# Each pair lies a factor of 1.25 to either side of the line.
SLOPING = [
    spring(mpa, round(BASE * (160 / mpa) ** 6 * scatter))
    for mpa in (220, 200, 180, 170)
    for scatter in (0.8, 1.25)
]
STAIRS = [spring(160), spring(160), spring(160, 5_000_000), *[spring(150)] * 4]
CURVE = {
    "static_stress_mpa": 470,
    "calculated_limit_mpa": 150,
    "dynamic_factor": "0.3",
    "results": SLOPING + STAIRS,
}


def curve(**changes):
    return wohler.METHOD.run(CURVE | changes)


def test_the_limit_is_the_highest_runout_and_the_slope_is_of_the_breaks_above_it():
    result = curve()
    assert (result.verdict, result.numbers["endurance_limit_mpa"]) == ("pass", 160)
    assert result.numbers["slope_m"] == pytest.approx(6, rel=1e-5)
    assert result.numbers["safety_factor"] == pytest.approx((470 + 160) / (470 + 141))


@pytest.mark.parametrize(
    ("last", "limit", "verdict"),
    [
        (spring(165, BASE), 165, "pass"),
        (spring(165, BASE + 1, broken=True), 165, "pass"),
        (spring(165, BASE - 1), 160, "pass"),
        (spring(165, BASE - 1, broken=False), 160, "incomplete"),
    ],
)
def test_a_runout_survived_the_base_and_a_spring_stopped_early_is_nothing(last, limit, verdict):
    result = curve(results=[*CURVE["results"][:14], last])
    assert (result.numbers["endurance_limit_mpa"], result.verdict) == (limit, verdict)


@pytest.mark.parametrize(
    ("changes", "field", "limit", "past", "clause"),
    [
        ({}, "calculated_limit_mpa", "160", "160.01", "10.4"),
        ({}, "service_amplitude_mpa", "160", "160.01", "10.5"),
        ({"static_stress_mpa": 640}, "dynamic_factor", "0.25", "0.2501", "10.5"),
    ],
)
def test_the_limit_and_the_safety_factor_may_just_reach_theirs(changes, field, limit, past, clause):
    assert curve(**changes, **{field: limit}).verdict == "pass"
    result = curve(**changes, **{field: past})
    assert result.verdict == "fail"
    assert [check.clause for check in result.checks if not check.passed] == [clause]


def test_a_low_limit_is_no_failure_until_the_curve_is_complete():
    assert curve(calculated_limit_mpa=170, results=CURVE["results"][:14]).verdict == "incomplete"


def test_with_no_service_load_there_is_no_pass():
    result = curve(dynamic_factor=None)
    assert (result.verdict, warned(result)) == ("incomplete", ["10.5"])


@pytest.mark.parametrize("estimate", ["runout", "likelihood"])
@pytest.mark.parametrize(
    ("breaks", "missing"),
    [
        ([(220, 10**6), (200, 2 * 10**6)], "Springs broken above the highest run-out"),
        ([(200, 10**6), (200, 2 * 10**6), (200, 3 * 10**6)], "Levels on which they broke"),
        (
            [(200, 10**6), (200, 2 * 10**6), ("200.00000000000003", 10**5)],
            "Levels on which they broke",
        ),
        ([(220, 10**6), (200, 10**6), (180, 10**6)], "Life shortens as the stress rises"),
        ([(220, 3 * 10**6), (200, 2 * 10**6), (180, 10**6)], "Life shortens as the stress rises"),
    ],
)
def test_breaks_that_give_no_slope_say_what_is_missing(breaks, missing, estimate):
    result = curve(results=[spring(*row) for row in breaks] + STAIRS * 2, estimate=estimate)
    assert (result.verdict, breached(result)[0]) == ("incomplete", missing)
    assert not {"slope_m", "estimated_limit_mpa"} & set(result.numbers)


@pytest.mark.parametrize("results", [[], SLOPING * 2])
def test_with_no_runout_there_is_no_limit(results):
    result = curve(results=results, estimate="likelihood")
    assert (result.verdict, "Run-outs" in breached(result)) == ("incomplete", True)
    assert "endurance_limit_mpa" not in result.numbers


def test_zero_cycles_are_refused_at_their_field():
    with pytest.raises(RefusedError, match=r"results\.0\.cycles"):
        curve(results=[spring(200, 0)])


def test_the_chosen_estimate_decides():
    # One lucky spring lifts the highest run-out far more than the estimate.
    lucky = {"results": [*CURVE["results"], spring(175)], "calculated_limit_mpa": 172}
    simple, likely = curve(**lucky), curve(**lucky, estimate="likelihood")
    assert (simple.verdict, likely.verdict) == ("pass", "fail")
    assert likely.numbers["endurance_limit_mpa"] == simple.numbers["estimated_limit_mpa"]


def test_an_interval_that_reaches_under_the_calculated_limit_draws_a_warning():
    assert warned(curve(estimate="likelihood")) == []
    result = curve(estimate="likelihood", calculated_limit_mpa=160)
    assert (result.verdict, warned(result)) == ("pass", ["10.4"])


@pytest.mark.parametrize(
    ("cycles", "broken", "life", "verdict"),
    [
        (400_000, True, 400_000, "pass"),
        (BASE - 1, False, BASE - 1, "incomplete"),
        (BASE, False, BASE, "pass"),
        (BASE, True, BASE - 1, "pass"),
        (BASE + 1, True, BASE + 1, "pass"),
    ],
)
def test_a_springs_run_ends_at_a_fracture_or_at_the_base(cycles, broken, life, verdict):
    result = durability.LIFE.run(SOUND["durability"] | {"cycles": cycles, "broken": broken})
    assert (result.numbers["life_cycles"], result.verdict) == (life, verdict)


def test_a_run_for_the_curve_keeps_to_the_same_conditions():
    result = durability.LIFE.run(SOUND["durability"] | {"highest_frequency_hz": "17.01"})
    assert [check.clause for check in result.deviations] == ["9.3"]


@settings(max_examples=5)
@given(st.permutations(CURVE["results"]))
def test_the_order_of_results_changes_nothing(results):
    assert curve(results=results) == curve()


@settings(max_examples=6)
@given(changes_to("gost32208.wohler"))
def test_input_within_the_bounds_gets_a_result_or_a_refusal_at_a_field(changes):
    results = [*SLOPING[1:4], spring(160), *changes.get("results", [])]
    assert_answers("gost32208.wohler", CURVE | changes | {"results": results})


@pytest.mark.parametrize(("level", "verdict"), [(135, "pass"), ("134.9", "incomplete")])
def test_a_pass_needs_five_springs_within_15_mpa_of_the_calculated_limit(level, verdict):
    stairs = [*STAIRS[:4], spring(level), spring(100), spring(100)]
    assert curve(results=SLOPING + stairs).verdict == verdict


@pytest.mark.parametrize(("level", "verdict"), [(165, "pass"), ("164.9", "incomplete")])
def test_a_pass_needs_two_sloping_levels_10_per_cent_above_the_calculated_limit(level, verdict):
    sloping = [*[spring(200, 1_500_000)] * 4, *[spring(level, 5_000_000)] * 4]
    assert curve(results=sloping + STAIRS).verdict == verdict


@pytest.mark.parametrize(
    ("count", "lowest", "verdict"),
    [(15, 150, "fail"), (15, "150.1", "incomplete"), (14, 150, "incomplete")],
)
def test_fifteen_breaks_down_to_the_calculated_limit_are_a_failure(count, lowest, verdict):
    results = [*(SLOPING * 2)[: count - 1], spring(lowest, 5_900_000)]
    assert curve(results=results).verdict == verdict


def test_one_lucky_runout_above_a_low_statistical_estimate_is_a_deviation():
    weak = [spring(mpa, round(BASE * (130 / mpa) ** 6)) for mpa in range(135, 205, 5)]
    result = curve(results=[*weak, spring(150)])
    (deviation,) = result.deviations
    assert result.verdict == "pass"
    assert deviation.measured.number == pytest.approx(130, abs=5)
    assert not curve().deviations


def test_a_spring_that_was_run_too_mildly_counts_for_nothing():
    settings = [{"deflection_amplitude_mm": "2.5"}]
    life = durability.LIFE.run(SOUND["durability"] | {"cycles": BASE, "settings": settings})
    mild = spring(165) | {"mild_settings": life.numbers["mild_settings"]}
    result = curve(results=[*SLOPING, *STAIRS, mild])
    assert result.numbers["endurance_limit_mpa"] == 160
    assert [check.clause for check in result.deviations] == ["7.2"]


def test_a_specimen_is_counted_once():
    with pytest.raises(RefusedError, match=r"results\.1\.serial"):
        curve(results=[spring(150) | {"serial": "A"}] * 2)


def test_only_a_count_of_cycles_can_be_mistyped_in_silence():
    # A spring may be left running past the base, and it is a run-out either way.
    # A life a tenth as long can still lie within the scatter, and never raises the limit.
    assert silent_slips(wohler.METHOD, CURVE) == {"results.*.cycles": "×10 ÷10"}
