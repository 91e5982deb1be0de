from decimal import Decimal

import pytest

from calculations.core.inputs import RefusedError
from calculations.standards.stb1274.characteristic import Characteristic, evaluate, suggest_steps
from tests.calculations.standards.stb1274.leaf_springs import (
    LOADING,
    UNLOADING,
    loop,
    refused_fields,
    run,
    unmet,
)


def test_the_mean_line_takes_the_friction_out():
    result = run("characteristic")
    assert result.verdict == "pass"
    assert result.numbers == {
        "static_deflection_mm": 100,
        "stiffness_dan_per_cm": 100,
        "peak_deflection_mm": 150,
    }


def test_a_progressive_springs_stiffness_is_the_rise_over_the_whole_50_mm():
    # The mean line bends at 110 mm, from 10 to 20 daN/mm: 750 daN at 75 mm, 1400 at 125.
    rows = loop((0, 0), (1210, 110), (2090, 150), (1710, 150), (990, 110), (0, 0))
    numbers = run("characteristic", steps=rows).numbers
    assert (numbers["static_deflection_mm"], numbers["stiffness_dan_per_cm"]) == (100, 130)


def test_branches_read_at_different_deflections_are_averaged_at_the_same_one():
    # 12 daN/mm on the way up, and 8 on the way down.
    rows = loop((480, 40), (1080, 90), (1800, 150), (1120, 140), (560, 70), (80, 10))
    numbers = run("characteristic", steps=rows).numbers
    assert (numbers["static_deflection_mm"], numbers["stiffness_dan_per_cm"]) == (100, 100)


@pytest.mark.parametrize(("reaches", "falls_short"), [(1250, "1250.1"), (250, "249.9")])
def test_the_loop_must_reach_25_mm_to_either_side(reaches, falls_short):
    assert run("characteristic", static_load_dan=reaches).numbers["stiffness_dan_per_cm"] == 100
    assert refused_fields("characteristic", static_load_dan=falls_short) == ["steps"]


def test_load_steps_are_at_most_a_fifth_of_the_static_load():
    assert run("characteristic", static_load_dan=825).verdict == "pass"
    result = run("characteristic", static_load_dan="824.9")
    assert (result.verdict, unmet(result)) == ("incomplete", ["В.3.1.4"])


def test_unloading_is_held_to_the_same_steps():
    result = run("characteristic", steps=loop(*LOADING, *UNLOADING[:3], (0, 0)))
    assert unmet(result) == ["В.3.1.4"]


def test_a_loop_with_no_unloading_is_refused_but_drawn_while_it_is_typed():
    given = {"static_load_dan": 1000, "steps": loop(*LOADING)}
    with pytest.raises(RefusedError, match="steps: The unloading branch is missing"):
        Characteristic.read(given)
    preview = evaluate(Characteristic.read(given, partial=True))
    assert (preview.verdict, preview.numbers) == ("incomplete", {})
    assert [series.style for series in preview.chart.series] == ["measured"]


@pytest.mark.parametrize(
    ("row", "step", "field"),
    [
        (3, (300, 45), "steps.3.load_dan"),
        (3, (495, 29), "steps.3.deflection_mm"),
        (15, (1100, 105), "steps.15.load_dan"),
        (15, (945, 121), "steps.15.deflection_mm"),
    ],
)
def test_a_row_out_of_order_is_refused_at_its_cell(row, step, field):
    pairs = [*LOADING, *UNLOADING]
    pairs[row] = step
    assert refused_fields("characteristic", steps=loop(*pairs)) == [field]


@pytest.mark.parametrize("static_load", ["35", "99", "1000", "1337.5", "12345"])
def test_suggested_steps_make_a_complete_loop(static_load):
    loads = [row["load_dan"] for row in suggest_steps({"static_load_dan": static_load})["steps"]]
    rows = loop(*((load, round(100 * Decimal(load) / Decimal(static_load), 2)) for load in loads))
    result = run("characteristic", static_load_dan=static_load, steps=rows)
    assert result.verdict == "pass"
    # В.3.1.4: with no bump stop, the maximum is 1.5 times the static deflection.
    assert result.numbers["peak_deflection_mm"] >= 150
