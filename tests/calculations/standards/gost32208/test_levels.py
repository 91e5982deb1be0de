"""The plan of levels, the next spring's level, and its regime (9.5)."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.standards.gost32208 import levels, wohler
from tests.calculations.standards.gost32208.springs import ANNEX_V, warned
from tests.calculations.standards.stb1274.any_input import assert_answers, changes_to

BASE = 6_000_000
PLANNED = {
    "high_level_mpa": 225,
    "middle_level_mpa": 195,
    "low_level_mpa": 165,
    "first_stair_mpa": 150,
}
SLOPING = [(225, 500_000), (225, 600_000), (195, 10**6), (195, 2 * 10**6), (165, 4 * 10**6)]
TARRED = {
    "bar_diameter_mm": 42,
    "static_load_kn": "45.5",
    "static_deflection_mm": 60,
    "static_stress_mpa": 470,
    "calculated_limit_mpa": 150,
}
PLAN = {name: x for name, x in ANNEX_V.items() if name not in ("base", "static_deflection_mm")}
PLAN |= {"dynamic_factor": "0.3", "estimate": "runout"}


def plan(**changes):
    return levels.PLAN.run(PLAN | changes).numbers


def outcomes(pairs):
    return [{"amplitude_mpa": mpa, "cycles": n, "broken": n < BASE} for mpa, n in pairs]


def suggested(rows):
    return levels.suggest_level(PLANNED | {"so_far": rows})["stress_amplitude_mpa"]


def test_the_plan_rests_on_formula_10():
    # A 36 mm bar has a size factor of 1. With i = 6, k is 1.2525 and τ₁ is 442.98 MPa.
    numbers = plan(bar_diameter_mm=36, outer_diameter_mm=252, static_load_kn=30)
    limit = (172 - 0.094 * 442.98) * 1.2 * 1.15
    assert numbers["stress_amplitude_mpa"] == pytest.approx(limit, abs=0.01)
    assert [numbers[name] for name in PLANNED] == [265, 235, 200, 180]


@pytest.mark.parametrize("load", range(20, 100, 9))
def test_the_sloping_levels_lie_10_to_50_percent_above_the_limit(load):
    numbers = plan(static_load_kn=load)
    limit, (high, middle, low, stair) = numbers["stress_amplitude_mpa"], map(numbers.get, PLANNED)
    assert 1.5 * limit >= high > middle > low >= 1.1 * limit
    assert limit <= stair < limit + 5


def test_five_springs_on_three_levels_come_before_the_steps():
    found = [suggested(outcomes(SLOPING[:count])) for count in range(6)]
    assert found == [225, 225, 195, 195, 165, 150]


@pytest.mark.parametrize(
    ("stairs", "level"),
    [
        ([(150, BASE)], 160),
        ([(150, BASE - 1)], 140),
        ([(150, BASE), (160, 10**6)], 150),
        ([(150, BASE), (157, BASE)], 167),
        ([(10, 1)], 10),
    ],
)
def test_the_level_steps_down_after_a_break_and_up_after_a_runout(stairs, level):
    assert suggested(outcomes(SLOPING + stairs)) == level


@pytest.mark.parametrize("unfinished", [{}, {"cycles": 10**6, "broken": False}])
def test_a_spring_with_no_outcome_moves_nothing(unfinished):
    rows = [*outcomes([*SLOPING, (150, BASE)]), {"amplitude_mpa": 160, **unfinished}]
    assert suggested(rows) == 160


@pytest.mark.parametrize(
    ("true_limit", "verdict"), [(125, "fail"), (155, "pass"), (200, "pass"), (240, "pass")]
)
def test_following_the_suggestions_completes_the_curve(true_limit, verdict):
    rows = []
    for _ in range(16):
        level = suggested(rows)
        rows += outcomes([(level, min(round(BASE * (true_limit / float(level)) ** 6), BASE))])
    known = {"static_stress_mpa": 470, "calculated_limit_mpa": 150, "dynamic_factor": "0.2"}
    result = wohler.METHOD.run(known | {"results": rows})
    assert result.verdict == verdict
    assert true_limit - 20 < result.numbers["endurance_limit_mpa"] <= true_limit


def test_a_level_becomes_amplitudes_by_the_springs_own_tarring():
    numbers = levels.LEVEL.run(TARRED | {"stress_amplitude_mpa": 188}).numbers
    assert numbers == pytest.approx({"deflection_amplitude_mm": 24, "load_amplitude_kn": 18.2})


@pytest.mark.parametrize(("level", "clauses"), [(225, []), (240, ["9.5"]), (470, ["9.1", "9.5"])])
def test_too_high_a_level_draws_a_warning(level, clauses):
    assert warned(levels.LEVEL.run(TARRED | {"stress_amplitude_mpa": level})) == clauses


@pytest.mark.parametrize(
    ("method", "sound"),
    [(levels.PLAN, PLAN), (levels.LEVEL, TARRED | {"stress_amplitude_mpa": 188})],
)
@settings(max_examples=10)
@given(data=st.data())
def test_input_within_the_bounds_gets_a_result_or_a_refusal_at_a_field(method, sound, data):
    assert_answers(method.key, sound | data.draw(changes_to(method.key)))


@pytest.mark.parametrize("true_limit_mpa", [176, 189, 200])
def test_the_suggested_levels_put_five_strong_springs_near_the_calculated_limit(true_limit_mpa):
    plan = {"high_level_mpa": 255, "middle_level_mpa": 225, "low_level_mpa": 195}
    so_far = []
    for _ in range(15):
        known = plan | {"first_stair_mpa": 175, "so_far": so_far}
        level = levels.suggest_level(known)["stress_amplitude_mpa"]
        cycles = min(round(6e6 * (true_limit_mpa / float(level)) ** 7), 6_000_000)
        so_far.append({"amplitude_mpa": level, "cycles": cycles, "broken": cycles < 6_000_000})
    assert sum(abs(float(row["amplitude_mpa"]) - 172.8) <= 15 for row in so_far) >= 5
