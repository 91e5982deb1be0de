"""The curve of 6.17, on beams whose median life is 10⁷·(260 / P)⁴."""

from math import log10, sqrt
from random import Random
from statistics import NormalDist, fmean

import pytest

from calculations.standards.gost34769.fatigue.curve import METHOD
from calculations.standards.gost34769.fatigue.regression import Line
from tests.calculations.standards.gost32208.springs import breached, warned
from tests.calculations.standards.gost34769.outcomes import assert_answers_at_its_bounds, refused

BASE = 10**7


def beam(kn, cycles, broken=True):
    return {"amplitude_kn": kn, "cycles": round(cycles), "broken": broken}


def beams(levels=(451, 392, 334), scatter=0.1, slope=4):
    """On each level, one beam on the line and one to either side of it."""
    sides = (-scatter, 0, scatter)
    return [beam(kn, BASE * (260 / kn) ** slope * 10**side) for kn in levels for side in sides]


NINE = beams()
ENTERED = {
    "basis": "entered",
    "entered_limit_kn": 230,
    "entered_slope_m": "-4.2",
    "source": "Report 7",
}


def curve(rows, **changes):
    return METHOD.run({"beams": rows, **changes})


def test_the_regression_finds_the_line():
    result = curve(NINE)
    assert (result.verdict, result.deviations) == ("pass", [])
    found = [result.numbers[name] for name in ("slope_m", "median_limit_kn", "scatter_lg")]
    assert found == pytest.approx([4, 260, sqrt(0.06 / 7)], rel=1e-5)


def test_at_the_limit_the_prediction_bound_is_the_base():
    x = log10(curve(NINE).numbers["endurance_limit_kn"])
    xs = [log10(row["amplitude_kn"]) for row in NINE]
    leverage = (x - fmean(xs)) ** 2 / sum((one - fmean(xs)) ** 2 for one in xs)
    # Student's t for 7 degrees of freedom.
    margin = 1.894579 * sqrt(0.06 / 7) * sqrt(1 + 1 / 9 + leverage)
    assert 4 * (log10(260) - x) == pytest.approx(margin, rel=1e-4)


def test_a_further_beam_survives_at_the_limit_95_times_in_100():
    random, survivals = Random(1), []
    for _ in range(3000):
        levels = (451, 451, 432, 412, 392, 373, 353, 334, 334)
        lives = [(kn, round(10 ** random.gauss(7 + 4 * log10(260 / kn), 0.1))) for kn in levels]
        if (line := Line.through(lives)).is_significant:
            limit = max(line.lower_amplitude(BASE), 1)
            survivals.append(NormalDist(sigma=0.1).cdf(4 * log10(260 / limit)))
    assert len(survivals) > 2950
    assert fmean(survivals) == pytest.approx(0.95, abs=0.01)


@pytest.mark.parametrize(
    ("cycles", "verdict", "warnings"), [(BASE, "pass", []), (BASE - 1, "incomplete", ["6.17"])]
)
def test_an_unbroken_beam_counts_only_at_the_base(cycles, verdict, warnings):
    result = curve([*NINE[1:], beam(250, cycles, broken=False)])
    assert (result.verdict, warned(result)) == (verdict, warnings)
    assert result.numbers == curve(NINE[1:]).numbers


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (NINE[1::2] + [beam(250, BASE, broken=False)] * 5, "Beams broken"),
        (beams((451, 451, 334)), "Levels on which they broke"),
        (beams(slope=-2), "Life shortens as the load rises"),
        (beams(slope=0.9), "Exponent of the fatigue curve"),
        (beams(scatter=0.5), "The scatter is small enough to give a limit"),
    ],
)
def test_a_curve_that_cannot_be_drawn_says_why(rows, reason):
    result = curve(rows)
    assert (result.verdict, breached(result)) == ("incomplete", [reason])
    assert "endurance_limit_kn" not in result.numbers


def test_five_fractures_are_enough():
    assert curve(NINE[::2] + [beam(250, BASE, broken=False)] * 4).verdict == "pass"


def test_entered_values_need_nine_beams_and_a_source():
    result = curve(NINE, **ENTERED)
    assert (result.verdict, result.deviations) == ("pass", [])
    assert result.numbers == {"endurance_limit_kn": 230, "slope_m": 4.2}
    assert curve(NINE[1:], **ENTERED).verdict == "incomplete"
    assert refused(METHOD, ENTERED | {"beams": NINE, "source": " "}) == ["source"]


def test_half_entered_values_are_drawn_but_never_pass():
    result = METHOD.function(METHOD.input.read({"basis": "entered", "beams": NINE}, partial=True))
    assert (result.verdict, len(result.chart.series)) == ("incomplete", 1)


@pytest.mark.parametrize(("limit", "deviations"), [(280, 1), (334, 2)])
def test_an_entered_limit_that_the_beams_contradict_is_a_deviation(limit, deviations):
    assert len(curve(NINE, **ENTERED | {"entered_limit_kn": limit}).deviations) == deviations


def test_entered_values_beside_a_regression_are_doubted():
    assert [doubt.field for doubt in curve(NINE, entered_limit_kn=230).doubts] == [
        "entered_limit_kn"
    ]


def test_the_chart_grows_with_the_results():
    assert curve([]).chart is None
    assert [one.style for one in curve(NINE[:1]).chart.series] == ["points"]
    full = curve([*NINE, beam(250, BASE, broken=False)]).chart
    assert [one.style for one in full.series] == ["points", "runouts", "line", "guide"]


@pytest.mark.parametrize("basis", [{}, ENTERED])
def test_extreme_input_is_answered_or_refused(basis):
    assert_answers_at_its_bounds(METHOD, basis | {"beams": NINE})
