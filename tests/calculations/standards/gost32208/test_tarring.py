from decimal import Decimal
from statistics import linear_regression

import pytest

from calculations.standards.gost32208.tarring import suggest_steps
from tests.calculations.standards.gost32208.springs import (
    STEPS,
    breached,
    refused_fields,
    run,
    steps,
    warned,
)


@pytest.mark.parametrize(
    ("static_load", "deflection"),
    [("45.5", 60.15), (40, 53), (5, 7), (65, 85), (80, 104)],
    ids=["between steps", "on a step", "before the first", "last segment", "on the last"],
)
def test_static_deflection_is_read_off_the_broken_line(static_load, deflection):
    numbers = run("tarring", static_load_kn=static_load).numbers
    assert numbers["static_deflection_mm"] == deflection
    assert numbers["static_height_mm"] == pytest.approx(400 - deflection, abs=1e-12)


def test_stiffness_is_the_least_squares_slope_without_the_origin():
    slope, _ = linear_regression([14, 27, 53, 66, 104], [10, 20, 40, 50, 80])
    assert run("tarring").numbers["stiffness_n_per_mm"] == pytest.approx(1000 * slope, rel=1e-12)


def test_deflections_are_exact_and_stay_in_the_order_of_typing():
    result = run("tarring", free_height_mm=256.1, steps=steps((20, 250), (1, 255.6), (0, 256.1)))
    assert [str(cell) for cell in result.columns[0].cells] == ["6.1", "0.5", "0.0"]


def test_five_steps_are_enough():
    result = run("tarring")
    assert (result.verdict, breached(result), warned(result)) == ("pass", [], [])


@pytest.mark.parametrize("rows", [STEPS[1:], steps((0, 400)) + STEPS[1:]])
def test_four_steps_are_incomplete_even_with_a_row_without_load(rows):
    result = run("tarring", steps=rows)
    assert (result.verdict, breached(result)) == ("incomplete", ["Load steps"])


@pytest.mark.parametrize(
    ("last_load", "verdict", "warnings"),
    [
        ("78.39", "incomplete", []),
        ("78.4", "pass", []),
        ("81.6", "pass", []),
        ("81.61", "pass", ["7.1"]),
    ],
)
def test_the_last_step_reaches_the_proof_load_within_two_per_cent(last_load, verdict, warnings):
    result = run("tarring", steps=STEPS[:4] + steps((last_load, 296)))
    assert (result.verdict, warned(result)) == (verdict, warnings)


def test_a_line_that_stops_short_of_the_static_load_is_not_extrapolated():
    result = run("tarring", static_load_kn=80, steps=STEPS[:4] + steps((79, 296)))
    assert result.verdict == "incomplete"
    assert set(result.numbers) == {"stiffness_n_per_mm"}


def test_a_table_with_no_load_gives_no_figures():
    result = run("tarring", steps=steps((0, 400)))
    assert (result.verdict, result.numbers) == ("incomplete", {})


@pytest.mark.parametrize("row", [(70, 296), (0, 399)], ids=["closed coils", "other free height"])
def test_a_doubtful_row_is_warned_of_but_passes(row):
    result = run("tarring", steps=STEPS + steps(row))
    assert (result.verdict, warned(result)) == ("pass", ["8.2"])


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ((60, "334.1"), "steps.5.height_mm"),
        ((5, 400), "steps.5.height_mm"),
        (("40.0", 347), "steps.5.load_kn"),
        ((-1, 399), "steps.5.load_kn"),
        ((90, 0), "steps.5.height_mm"),
        ((90, None), "steps.5.height_mm"),
        (("9o", 290), "steps.5.load_kn"),
    ],
)
def test_an_impossible_row_is_refused_at_its_cell(row, field):
    assert refused_fields("tarring", steps=STEPS + steps(row)) == [field]


@pytest.mark.parametrize(
    ("changes", "field"), [({"steps": []}, "steps"), ({"static_load_kn": "80.1"}, "static_load_kn")]
)
def test_an_impossible_table_is_refused(changes, field):
    assert refused_fields("tarring", **changes) == [field]


def test_the_chart_has_the_origin_the_steps_and_the_reading_of_s1():
    measured, guide = run("tarring", steps=STEPS[::-1]).chart.series
    assert measured.points == [(0, 0), (10, 14), (20, 27), (40, 53), (50, 66), (80, 104)]
    assert guide.points == [(45.5, 0), (45.5, 60.15), (0, 60.15)]


@pytest.mark.parametrize(
    ("static", "proof", "loads"),
    [
        ("45.5", "80", "10 20 30 40 45.5 50 60 70 80"),
        ("18.27", "32", "5 10 15 18.27 20 25 30 32"),
        ("41", "71.0", "10 20 30 41 50 60 71"),
        ("60", "60", "10 20 30 40 50 60"),
    ],
)
def test_suggested_steps_are_round_and_keep_clear_of_the_drawings_loads(static, proof, loads):
    rows = suggest_steps({"static_load_kn": static, "proof_load_kn": Decimal(proof)})["steps"]
    assert [row["load_kn"] for row in rows] == loads.split()
