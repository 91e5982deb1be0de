from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.calculations.standards.stb1274.any_input import assert_answers, changes_to
from tests.calculations.standards.stb1274.leaf_springs import SOUND, lives, run

quick = settings(max_examples=15)
fits = st.sampled_from(["regression", "likelihood"])
thousands = st.integers(20, 2000)
samples = st.builds(
    lambda failures, unbroken: lives(*failures, unbroken=unbroken),
    st.lists(thousands, min_size=2, max_size=8, unique=True),
    st.lists(thousands, max_size=4),
)


@quick
@given(samples, fits, st.randoms())
def test_the_order_of_results_changes_nothing(results, fit, random):
    shuffled = random.sample(results, len(results))
    assert run("life", results=shuffled, fit=fit) == run("life", results=results, fit=fit)


@quick
@given(samples, fits, st.sampled_from([Decimal("0.001"), 7, 1000]))
def test_lives_scale_with_their_unit(results, fit, unit):
    scaled = [row | {"cycles": row["cycles"] * unit} for row in results]
    numbers = run("life", results=results, fit=fit).numbers
    expected = {name: x if name == "shape" else x * float(unit) for name, x in numbers.items()}
    assert run("life", results=scaled, fit=fit).numbers == pytest.approx(expected)


@pytest.mark.parametrize("name", SOUND)
@settings(max_examples=10)
@given(data=st.data())
def test_input_within_the_bounds_gets_a_result_or_a_refusal_at_a_field(name, data):
    key = f"stb1274.{name}"
    assert_answers(key, SOUND[name] | data.draw(changes_to(key)))
