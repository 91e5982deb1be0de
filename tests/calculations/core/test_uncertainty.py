"""The expected figures come from GTC, which differentiates formulas, or are worked by hand."""

from decimal import Decimal
from math import pi, sqrt

import pytest
from GTC import uncertainty, ureal
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.core.conformity import DecisionRule
from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem, RefusedError
from calculations.core.methods import Method
from calculations.core.results import Verdict
from calculations.core.text import say
from calculations.core.uncertainty.budgets import MOST_ERRORS
from calculations.core.uncertainty.influences import Reading, influences_of, numbers_in
from calculations.core.units import CYCLES, MM
from calculations.core.working import Output, Working
from calculations.presentation.as_json import result_json
from calculations.presentation.as_text import report
from calculations.presentation.wording import stated
from calculations.registry import methods, standards
from tests.calculations.standards.gost32208 import springs
from tests.calculations.standards.gost32208.springs import ANNEX_V
from tests.calculations.standards.gost32208.test_wohler import CURVE
from tests.calculations.standards.gost34769 import test_slips as beams
from tests.calculations.standards.stb1274 import leaf_springs
from tests.calculations.standards.tbt2211 import coil_springs

# The U of one reading whose limit of error is 0.1.
U_OF_ONE = 2 * 0.1 / sqrt(3)
RULE = [{"reads": ["x", "y"], "error": "0.1"}]
AXIAL = {
    "lower_load_n": 21_000,
    "upper_load_n": 37_800,
    "height_at_lower_load_mm": 350,
    "height_at_upper_load_mm": 310,
    "nominal_stiffness_n_per_mm": 415,
    "active_coils": 6,
}
AXIAL_TOOLS = [
    {"name": "Press", "reads": ["lower_load_n", "upper_load_n"], "error_percent": 0.5},
    {"name": "Rule", "reads": ["height_at_lower_load_mm", "height_at_upper_load_mm"], "error": 0.1},
]


def limited(number, limit):
    return ureal(number, limit / sqrt(3))


def expanded(number):
    return pytest.approx(2 * uncertainty(number), rel=1e-4)


def found(key, data, *accuracy):
    return result_json(methods()[key].run(data | {"accuracy": list(accuracy)}))["uncertainty"]


class Pair(Input):
    x: Decimal = declare("X", "x", MM, ge=0)
    y: Decimal = declare("Y", "y", MM, default=Decimal(0))


def run(formula, x, y=0, accuracy=RULE, unit=MM, **limits):
    """Run a made-up method of one value. A limit may be a function of the input."""

    def function(pair):
        working = Working(pair)
        value = working.value(Output("z", "Z", "z", unit, "1", 2), formula(pair.x, pair.y))
        ends = {name: end(pair) if callable(end) else end for name, end in limits.items()}
        working.check("Z", "1", value, unit=unit, **ends)
        return working.result()

    return Method("made.up", "", "", Pair, function).run({"x": x, "y": y, "accuracy": accuracy})


def expanded_of(*args, **kwargs):
    figure = run(*args, **kwargs).values[0].uncertainty
    return figure and figure.number


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.integers(-30, 30), min_size=5, max_size=8), st.integers(11, 39))
def test_a_tarring_agrees_with_gtc(scatter, static_kn):
    static_kn += 0.5
    rows = [(10 * n, 300 - 16 * n + off / 100) for n, off in enumerate(scatter, start=1)]
    gain, free = limited(1, 0.01), limited(300, 0.2)
    loads = [limited(load, 0.05) * gain for load, _ in rows]
    sags = [free - limited(height, 0.2) for _, height in rows]
    low = int(static_kn // 10) - 1
    share = (static_kn - loads[low]) / (loads[low + 1] - loads[low])
    static = sags[low] + share * (sags[low + 1] - sags[low])
    offsets = [sag - sum(sags) / len(sags) for sag in sags]
    slope = sum(s * load for s, load in zip(offsets, loads, strict=True)) / sum(
        s * s for s in offsets
    )

    steps = [{"load_kn": load, "height_mm": height} for load, height in rows]
    data = {"free_height_mm": 300, "static_load_kn": static_kn, "proof_load_kn": 50, "steps": steps}
    press = {"reads": ["steps.load_kn"], "error": 0.05, "error_percent": 1}
    gauge = {"reads": ["free_height_mm", "height_mm"], "error": 0.2}

    assert found("gost32208.tarring", data, press, gauge) == {
        "static_deflection_mm": expanded(static),
        "static_height_mm": expanded(free - static),
        "stiffness_n_per_mm": expanded(1000 * slope),
    }


def test_a_regime_agrees_with_gtc_between_two_rows_of_its_table():
    bar, outer = limited(41.5, 0.05), limited(278, 0.05)
    index = (outer - bar) / bar
    curvature = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    stress = 8000 * curvature * 45.5 * (outer - bar) / (pi * bar**3)
    # Table 1 has 0.990 for 41 mm and 0.986 for 42 mm.
    amplitude = (257 - 0.192 * stress) * (0.990 - 0.004 * (bar - 41)) * 1.2

    caliper = {"reads": ["bar_diameter_mm", "outer_diameter_mm"], "error": 0.05}
    own = found("gost32208.regime", ANNEX_V | {"bar_diameter_mm": "41.5"}, caliper)

    assert own["static_stress_mpa"] == expanded(stress)
    assert own["load_amplitude_kn"] == expanded(45.5 * amplitude / stress)


@pytest.mark.parametrize(
    ("bar_mm", "outer_mm", "kn", "slope"), [(11, 80, 3, 0.009), (52, 330, 70, 0.002)]
)
def test_at_the_end_of_a_table_the_slope_inside_it_is_used(bar_mm, outer_mm, kn, slope):
    spring = {"bar_diameter_mm": bar_mm, "outer_diameter_mm": outer_mm, "static_load_kn": kn}
    own = found("gost32208.regime", ANNEX_V | spring, {"reads": ["bar_diameter_mm"], "error": 0.1})
    assert own["size_factor"] == pytest.approx(slope * U_OF_ONE, rel=1e-4)


def test_a_gain_cancels_in_a_ratio_but_repeatability_does_not():
    def of_ratio(**sizes):
        return expanded_of(lambda x, y: x / y, 30, 20, [{"reads": ["x", "y"], **sizes}])

    assert of_ratio(error_percent=2) is of_ratio(uncertainty_percent=2) is None
    assert of_ratio(repeatability_percent=2) == expanded(ureal(30, 0.3) / ureal(20, 0.2))
    assert of_ratio(uncertainty=0.4, error=0.1) == expanded(
        (ureal(30, 0.2) + limited(0, 0.1)) / (ureal(20, 0.2) + limited(0, 0.1))
    )


@pytest.mark.parametrize(
    ("formula", "x", "y", "times"),
    [
        pytest.param(lambda x, y: abs(x - y), 5, 5, sqrt(2), id="a kink with opposite slopes"),
        pytest.param(max, 5, 5, 1, id="a tie"),
        pytest.param(max, 5, "5.01", 1, id="nearly a tie"),
        pytest.param(lambda x, y: x + (100 if x > 5 else 0), 5, 0, 1, id="the edge of a band"),
        pytest.param(lambda x, y: x + (100 if x > 5 else 0), "4.999", 0, 1, id="near that edge"),
        pytest.param(lambda x, y: 3 * x, 0, 0, 3, id="the least that may be typed"),
    ],
)
def test_kinks_and_jumps(formula, x, y, times):
    assert expanded_of(formula, x, y) == pytest.approx(times * U_OF_ONE, rel=1e-4)


def test_a_refusal_of_the_moved_input_leaves_the_other_side():
    def up_to_five(x, y):
        if x > 5:
            raise RefusedError(Problem("x", say("Too much.")))
        return 2 * x

    assert expanded_of(up_to_five, 5) == pytest.approx(2 * U_OF_ONE)


def test_no_uncertainty_is_claimed_if_a_reading_cannot_move_at_all():
    result = run(lambda x, y: {5: 7}[x] + y, 5, maximum=10)
    assert result.values[0].uncertainty is None
    assert result.checks[0].lacks_uncertainty


def test_equal_creep_readings_each_have_an_error_although_none_may_grow():
    heights = {0: 300, 24: 299, 72: "298.5", 96: "298.5", 120: "298.5"}
    readings = [{"hours": hours, "height_mm": mm} for hours, mm in heights.items()]
    own = found("tbt2211.creep", {"readings": readings}, {"reads": ["height_mm"], "error": 0.1})
    assert [own["last_day_mm"], own["creep_mm"]] == pytest.approx([sqrt(2) * U_OF_ONE] * 2)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("standard", "sound"),
    [
        ("gost32208", springs),
        ("stb1274", leaf_springs),
        ("tbt2211", coil_springs),
        ("gost34769", beams),
    ],
)
def test_every_reading_that_an_instrument_takes_can_be_moved(standard, sound):
    programmes = standards()[standard].programmes
    steps = {
        step.method.key: step for one in programmes for step in one.steps if step.form.instruments
    }
    sizes, tried = {"error": Decimal("0.01"), "error_percent": Decimal(1)}, 0
    for key, step in steps.items():
        data = step.method.input.read(sound.SOUND[key.partition(".")[2]]).as_json()
        names = [name for need in step.form.instruments for name in (*need.reads, *need.also_reads)]
        readings = {path: Reading(x, sizes) for path, x in numbers_in(data, names).items()}
        result = step.method.run(data, list(influences_of("key", "Tool", readings)))
        assert not [
            value.name for value in result.values if value.budget and not value.uncertainty
        ], key
        assert not [check.label for check in result.all_checks if check.lacks_uncertainty], key
        tried += any(one.uncertainty for one in [*result.values, *result.all_checks])
    assert tried > len(steps) / 2


def test_counts_and_fitted_lives_get_none():
    assert expanded_of(lambda x, y: int(x), 5) is None
    assert expanded_of(lambda x, y: 1000 * x, 5, unit=CYCLES) is None
    assert found("gost32208.wohler", CURVE, {"reads": ["amplitude_mpa"], "error_percent": 3}) == {}


def test_a_long_signal_has_a_gain_but_too_many_readings_for_errors_of_their_own():
    data = {"signal": [0, 50, -50] * (MOST_ERRORS // 3 + 1), "slope_m": 4}
    own = found("gost34769.rainflow", data, {"reads": ["signal"], "error_percent": 1})
    assert own["max_amplitude"] == expanded(50 * limited(1, 0.01))
    assert found("gost34769.rainflow", data, {"reads": ["signal"], "error": 1}) == {}


def test_a_value_is_shown_to_the_digits_of_its_uncertainty_with_its_budget():
    plain = methods()["tbt2211.axial_stiffness"].run(AXIAL)
    result = methods()["tbt2211.axial_stiffness"].run(AXIAL | {"accuracy": AXIAL_TOOLS})

    shown = [" ".join(stated(value).split()) for value in result.values]
    assert shown[:2] == ["420 ± 3 N/mm", "1.2 ± 0.7 %"]
    assert "±" not in shown[2]
    assert list(report(result))[1:3] == [
        "  u = 0.86: Rule: absolute error",
        "  u = 1.2: Press: relative error",
    ]
    assert (result.numbers, result.verdict) == (plain.numbers, plain.verdict)


@pytest.mark.parametrize(
    ("x", "verdict", "conformity"),
    [
        ("9.88", "pass", "pass"),
        ("9.89", "pass", "conditional_pass"),
        ("10", "pass", "conditional_pass"),
        ("10.11", "fail", "conditional_fail"),
        ("10.12", "fail", "fail"),
        ("2.1", "pass", "conditional_pass"),
        ("1.9", "fail", "conditional_fail"),
    ],
)
def test_a_guard_band_of_0_115_qualifies_a_verdict_and_never_changes_it(x, verdict, conformity):
    result = run(lambda x, y: x, x, minimum=2, maximum=10)
    assert result.verdict == DecisionRule.SIMPLE.state(result.verdict, result.checks) == verdict
    assert DecisionRule.GUARD_BAND.state(result.verdict, result.checks) == conformity


def test_one_clear_miss_keeps_a_fail_plain():
    checks = [run(lambda x, y: x, x, maximum=10).checks[0] for x in ("10.01", "11")]
    assert DecisionRule.GUARD_BAND.state(Verdict.FAIL, checks) == "fail"


def test_a_measured_limit_widens_the_band():
    """The gap of 0.15 is outside one reading's U, 0.115, but within that of two, 0.163."""
    assert not run(lambda x, y: x, "9.85", maximum=10).checks[0].is_near_limit
    assert run(lambda x, y: x, "9.85", 10, maximum=lambda pair: pair.y).checks[0].is_near_limit


@pytest.mark.parametrize(
    ("accuracy", "field"),
    [
        ([{"reads": ["z"], "error": 1}], "accuracy.0.reads"),
        ([{"reads": [], "error": 1}], "accuracy.0.reads"),
        ([{"reads": ["x"]}], "accuracy.0.error"),
        ([{"reads": ["x"], "error": -1}], "accuracy.0.error"),
        ([{"reads": ["x"], "error_percent": "much"}], "accuracy.0.error_percent"),
        ([{"reads": ["x"], "eror": 1}], "accuracy.0.eror"),
        ("0.1", "accuracy"),
    ],
)
def test_a_mistaken_accuracy_is_refused_at_its_field(accuracy, field):
    with pytest.raises(RefusedError) as refusal:
        run(max, 1, accuracy=accuracy)
    assert [problem.field for problem in refusal.value.problems] == [field]
