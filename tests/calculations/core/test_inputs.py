from decimal import Decimal

import pytest
from django.utils import translation

from calculations.core.inputs import RefusedError
from calculations.core.results import Result, Verdict, worst
from calculations.core.working import Working
from calculations.presentation.wording import limit_of, notation, words
from calculations.standards.gost32208.conditions import Conditions
from tests.calculations.standards.gost32208.springs import SOUND, refused_fields, run


@pytest.mark.parametrize(
    ("typed", "stored"),
    [("21,50", "21.50"), (" −5 ", "-5"), (21.1, "21.1"), (21, "21"), (Decimal("2E+1"), "20")],
)
def test_a_reading_is_stored_as_the_digits_that_were_typed(typed, stored):
    given = Conditions.read(SOUND["conditions"] | {"temperature_c": typed})
    assert given.as_json()["temperature_c"] == stored


@pytest.mark.parametrize(
    "value", ["", "warm", "NaN", True, [20], {}, float("nan"), float("inf"), Decimal("1E-999999")]
)
def test_what_is_no_number_is_refused(value):
    assert refused_fields("conditions", temperature_c=value) == ["temperature_c"]


def test_all_problems_are_told_at_once_in_words():
    with pytest.raises(RefusedError) as refusal:
        Conditions.read({"temperature_c": 71, "soak_hours": -1, "lux": 500})
    assert {p.field: (words(p.message), p.is_missing) for p in refusal.value.problems} == {
        "temperature_c": ("It must be at most 70.", False),
        "soak_hours": ("It must be at least 0.", False),
        "illuminance_lx": ("Enter a value.", True),
        "lux": ("The method has no input of this name.", False),
    }


@pytest.mark.parametrize(
    ("verdicts", "overall"),
    [
        ("", "incomplete"),
        ("pass pass", "pass"),
        ("pass retest", "retest"),
        ("retest incomplete pass", "incomplete"),
        ("incomplete fail pass", "fail"),
    ],
)
def test_the_worst_verdict_stands(verdicts, overall):
    assert worst(map(Verdict, verdicts.split())) == overall


def test_a_missing_reading_is_never_a_pass():
    working = Working(Conditions.read(SOUND["conditions"]))
    working.check("Gap", "6", None, maximum=1)
    assert working.result().verdict == "incomplete"


@pytest.mark.parametrize(
    ("seconds", "hours"), [(5400, "1.5"), (172_799, "48.0"), (172_801, "48.0003")]
)
def test_more_digits_are_shown_only_where_fewer_would_contradict_the_verdict(seconds, hours):
    (pause,) = (c for c in run("durability", longest_pause_s=seconds).checks if c.clause == "9.6")
    assert str(pause.measured.shown) == hours


@pytest.mark.parametrize("method", SOUND)
def test_a_result_is_the_same_after_storing(method):
    result = run(method)
    assert Result.model_validate_json(result.model_dump_json(exclude_defaults=True)) == result


def test_limits_read_as_a_span_or_a_bound():
    limits = [limit_of(check).split() for check in run("conditions").checks]
    assert limits == [["15", "–", "30", "°C"], ["≥", "4", "h"], ["≥", "400", "lx"]]


@pytest.mark.parametrize(("language", "factor"), [("en", "0.192"), ("ru", "0,192")])
def test_a_formula_gets_subscripts_and_the_readers_decimal_mark(language, factor):
    with translation.override(language):
        assert notation("0.192·τ_1 < 257") == f"{factor}·τ<sub>1</sub> &lt; 257"
