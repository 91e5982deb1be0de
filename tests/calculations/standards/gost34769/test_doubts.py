"""Which cell a doubt marks and what it says, and that honest figures raise none."""

from math import log10
from random import Random

import pytest
from django.utils import translation

from calculations.presentation.wording import with_unit, words
from calculations.standards.gost34769 import STANDARD
from calculations.standards.gost34769.defects import adviser
from calculations.standards.gost34769.fatigue import curve, required_cycles
from calculations.standards.gost34769.service_life import life
from demo.gost34769 import DRAWING, SAND_HOLE
from tests.calculations.slips import changed, doubted
from tests.calculations.standards.gost34769.fatigue.test_curve import BASE, ENTERED, NINE, beam
from tests.calculations.standards.gost34769.service_life.test_service_life import BEAM, table

LEVELS_KN = (451, 432, 412, 392, 373, 353, 334, 451, 432)


def test_the_examples_raise_no_doubt():
    assert not any(one.method.run(one.inputs).doubts for one in STANDARD.examples)


def test_a_static_force_in_tonnes_is_doubted_as_such():
    (doubt,) = life.METHOD.run(BEAM | {"static_level": 69}).doubts
    assert doubt.field == "static_level"
    assert words(doubt.reason).endswith("Was it typed in tf?")


@pytest.mark.parametrize(("axle_kn", "cells"), [(216, []), (265, ["static_level"])])
def test_the_static_force_is_held_against_the_axle_load(axle_kn, cells):
    given = BEAM | {"static_level": 500, "axle_load_kn": axle_kn}
    assert list(doubted(life.METHOD, given)) == cells


def test_a_whole_table_in_tonnes_is_doubted():
    given = BEAM | {"deviations": table({"deviation": "4.1"})}
    assert list(doubted(life.METHOD, given)) == ["deviations"]


@pytest.mark.parametrize(("wall_mm", "cells"), [(31, []), (42, ["defects.0.wall_mm"])])
def test_a_wall_thicker_than_any_on_the_drawing_is_doubted(wall_mm, cells):
    given = {"defects": [SAND_HOLE | {"wall_mm": wall_mm}], "walls": DRAWING["walls"]}
    assert list(doubted(adviser.METHOD, given)) == cells


def test_a_beam_off_the_curve_is_given_the_life_that_the_others_suggest():
    on_line = NINE[4]["cycles"]
    given = changed({"beams": NINE}, ("beams", 4, "cycles"), 10 * on_line)
    assert doubted(curve.METHOD, given) == {"beams.4.cycles": pytest.approx(on_line, abs=5)}


def test_a_run_out_where_the_others_break_early_is_doubted():
    given = {"beams": [*NINE, beam(451, BASE, broken=False)]}
    assert list(doubted(curve.METHOD, given)) == ["beams.9.cycles"]


@pytest.mark.parametrize(
    ("entered", "cell"),
    [
        ({"entered_limit_kn": 300}, "entered_limit_kn"),
        ({"entered_limit_kn": 130}, "entered_limit_kn"),
        ({"entered_slope_m": 8}, "entered_slope_m"),
    ],
)
def test_entered_figures_are_held_against_the_beams_own_line(entered, cell):
    assert list(doubted(curve.METHOD, {"beams": NINE} | ENTERED | entered)) == [cell]


def test_an_entered_limit_above_all_the_run_outs_is_doubted():
    given = {"beams": [beam(200, BASE, broken=False)] * 9} | ENTERED
    assert list(doubted(curve.METHOD, given)) == ["entered_limit_kn"]


def test_a_limit_far_beyond_the_tests_is_doubted():
    short = [one | {"cycles": one["cycles"] // 10} for one in NINE]
    assert list(doubted(curve.METHOD, {"beams": short})) == ["basis"]


def test_few_honest_curves_raise_a_doubt():
    random, doubts = Random(34769), 0
    for _ in range(300):
        beams = [beam(kn, 10 ** random.gauss(7 + 4 * log10(260 / kn), 0.1)) for kn in LEVELS_KN]
        doubts += bool(curve.METHOD.run({"beams": beams}).doubts)
    assert doubts < 0.02 * 300


def test_a_beam_on_a_rig_set_too_low_counts_in_no_summary():
    nine = changed({"beams": NINE}, ("beams", 0, "milder_runs"), 1)
    result = curve.METHOD.run(nine)
    assert (result.verdict, len(result.deviations)) == ("incomplete", 1)

    def verdict(cycles):
        others = [{"cycles": 700_000, "broken": True}] * 2
        results = [*others, {"cycles": cycles, "broken": True, "milder_runs": 1}]
        given = {"endurance_limit_kn": 200, "test_amplitude_kn": 400, "slope_m": 4}
        return required_cycles.METHOD.run(given | {"results": results}).verdict

    assert (verdict(625_000), verdict(624_999)) == ("incomplete", "retest")


@pytest.mark.parametrize(
    ("figure", "word"),
    [
        ("21", "год"),
        ("22", "года"),
        ("≥ 32", "года"),
        ("25", "лет"),
        ("112", "лет"),
        ("26,56", "года"),
    ],
)
def test_years_agree_with_their_number_in_russian(figure, word):
    with translation.override("ru"):
        assert with_unit(figure, "years").split()[-1] == word
