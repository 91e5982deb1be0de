import json
from decimal import Decimal
from fractions import Fraction
from math import pi

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.core.declarations import fields_of
from calculations.core.inputs import RefusedError
from calculations.core.working import Working
from calculations.presentation.as_json import refusal_json, result_json
from calculations.registry import methods
from calculations.standards.gost32208.conditions import Conditions
from calculations.standards.gost32208.tarring import suggest_steps
from tests.calculations.standards.gost32208.springs import SOUND, STEPS, run, steps

ARITHMETIC = str.maketrans({"·": "*", "−": "-", "³": "**3", "\N{NO-BREAK SPACE}": ""})

scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8)
any_json = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner),
    max_leaves=4,
)


def decimals(low, high, places):
    return st.decimals(Decimal(low), Decimal(high), places=places)


@given(st.permutations(STEPS + steps((0, 400))))
def test_the_order_of_rows_changes_nothing(rows):
    shuffled, ordered = run("tarring", steps=rows), run("tarring")
    assert (shuffled.values, shuffled.checks) == (ordered.values, ordered.checks)


@given(decimals("0.1", 4, 2), decimals("0.1", 80, 1), st.sets(st.integers(1, 79), min_size=4))
def test_a_linear_spring_gives_back_its_own_stiffness(mm_per_kn, static_load, loads):
    rows = steps(*((load, 400 - mm_per_kn * load) for load in (*loads, 80)))
    result = run("tarring", static_load_kn=static_load, steps=rows)
    assert result.verdict == "pass"
    assert result.numbers["static_deflection_mm"] == float(mm_per_kn * static_load)
    assert result.numbers["stiffness_n_per_mm"] == float(1000 / Fraction(mm_per_kn))


@given(decimals("0.5", 2000, 2), decimals("0.05", 1, 2))
def test_suggested_steps_make_a_complete_tarring(proof_load, share):
    loads = {"static_load_kn": proof_load * share, "proof_load_kn": proof_load}
    suggested = [Decimal(row["load_kn"]) for row in suggest_steps(loads)["steps"]]
    result = run("tarring", steps=steps(*((load, 400 - load / 10) for load in suggested)), **loads)
    assert (result.verdict, result.warnings) == ("pass", [])
    assert loads["static_load_kn"] in suggested
    assert suggested == sorted(suggested)
    assert len(suggested) <= 13


def assert_working_gives_the_values(result):
    assert result.values
    for value in result.values:
        if value.formula != "K(d)":
            worked = eval(value.substitution.translate(ARITHMETIC), {"π": pi})
            # The numbers put in are the rounded ones that the reader sees.
            last_digit = 10.0 ** value.shown.as_tuple().exponent
            assert worked == pytest.approx(value.number, rel=1e-3, abs=last_digit), value


@given(decimals(30, 52, 2), decimals(15, 45, 2), st.sampled_from(["control", "endurance"]))
def test_the_regimes_working_gives_its_values(bar, load, base):
    spring = {"bar_diameter_mm": bar, "static_load_kn": load, "base": base}
    assert_working_gives_the_values(run("regime", static_height_mm=340, active_coils=4, **spring))


@given(decimals(1, 80, 2), decimals(390, 420, 1))
def test_the_tarrings_working_gives_its_values(load, height):
    assert_working_gives_the_values(run("tarring", static_load_kn=load, free_height_mm=height))


@given(st.fractions(-100, 100), st.integers(-9, 9), st.integers(0, 12), st.booleans())
def test_shown_digits_never_contradict_the_verdict(limit, offset, smallness, is_maximum):
    working = Working(Conditions.read(SOUND["conditions"]))
    bound = "maximum" if is_maximum else "minimum"
    working.check("Gap", "6", limit + Fraction(offset, 10**smallness), **{bound: limit})
    (check,) = working.result().checks
    excess = Fraction(check.measured.shown) - Fraction(getattr(check, bound).shown)
    sign = 1 if is_maximum else -1
    assert check.passed == (sign * offset <= 0) == (sign * excess <= 0)


@pytest.mark.parametrize("name", SOUND)
@given(data=st.data())
def test_any_json_gets_a_verdict_or_a_refusal(name, data):
    method = methods()[f"gost32208.{name}"]
    values = st.floats(0, 500) | any_json
    changes = st.dictionaries(st.sampled_from(list(fields_of(method.input))), values, max_size=2)
    given_input = data.draw(changes.map(SOUND[name].__or__) | any_json)
    try:
        answer = result_json(method.run(given_input))
    except RefusedError as refusal:
        answer = refusal_json(refusal)
    assert answer.get("verdict") or {bool(error["message"]) for error in answer["errors"]} == {True}
    assert json.loads(json.dumps(answer, allow_nan=False)) == answer
