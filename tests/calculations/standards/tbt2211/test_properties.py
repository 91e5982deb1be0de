import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.standards.tbt2211 import STANDARD
from tests.calculations.standards.stb1274.any_input import assert_answers, changes_to
from tests.calculations.standards.tbt2211.coil_springs import SOUND, run

directions = st.integers(0, 359)


@settings(max_examples=25)
@given(directions, st.integers(-180, 180))
def test_the_angle_of_bowing_does_not_depend_on_where_the_scale_starts(first, turn):
    result = run("bowing", first_direction_deg=first, second_direction_deg=(first + turn) % 360)
    assert result.numbers["angle_deg"] == abs(turn)


@pytest.mark.parametrize(("method", "rows"), [("creep", "readings"), ("axial_curve", "steps")])
@settings(max_examples=6)
@given(random=st.randoms())
def test_the_order_of_rows_changes_nothing(method, rows, random):
    shuffled = run(method, **{rows: random.sample(SOUND[method][rows], len(SOUND[method][rows]))})
    assert (shuffled.values, shuffled.checks) == (run(method).values, run(method).checks)


@pytest.mark.parametrize("key", [method.key for method in STANDARD.methods])
@settings(max_examples=3)
@given(data=st.data())
def test_input_within_the_bounds_gets_a_result_or_a_refusal_at_a_field(key, data):
    assert_answers(key, SOUND[key.removeprefix("tbt2211.")] | data.draw(changes_to(key)))
