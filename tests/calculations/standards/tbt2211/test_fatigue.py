"""Annex C."""

import pytest

from calculations.presentation.wording import words
from tests.calculations.standards.tbt2211.coil_springs import (
    DOWN,
    UP,
    B,
    assert_edge,
    refused_fields,
    run,
    unmet,
)

SPRINGS = {
    "sound": {"cracked": False, "height_after_mm": "255.6"},
    "sunk": {"cracked": False, "height_after_mm": "255.599"},
    "cracked": {"cracked": True},
    "unmeasured": {"cracked": False},
}


def springs(kinds):
    return [SPRINGS[kind] | {"height_before_mm": "256.1"} for kind in kinds.split()]


@pytest.mark.parametrize(
    ("changes", "amplitude", "cycles", "overridden"),
    [
        ({"vehicle": "locomotive"}, 10, 2_000_000, []),
        ({"vehicle": "coach"}, 10, 2_000_000, []),
        ({"vehicle": "wagon"}, 16, 3_000_000, []),
        ({"vehicle": "wagon", "dynamic_factor": "0.3"}, 12, 3_000_000, ["Dynamic factor"]),
        ({"axial_cycles": 5_000_000}, 10, 5_000_000, ["Cycles of axial fatigue"]),
    ],
)
def test_the_axial_regime_is_the_vehicles_or_says_that_it_is_the_drawings(
    changes, amplitude, cycles, overridden
):
    result = run("fatigue_regime", **changes)
    expected = {"static_load_kn": 40, "load_amplitude_kn": amplitude, "required_cycles": cycles}
    assert result.numbers == expected
    assert [words(warning.text).partition(":")[0] for warning in result.warnings] == overridden


@pytest.mark.parametrize(("stage", "mm", "cycles"), [("large", 54, 10_000), ("small", 30, 300_000)])
def test_a_lateral_regime_is_a_share_of_the_greatest_offset(stage, mm, cycles):
    numbers = run("fatigue_regime", stage=stage, vehicle="wagon", axial_cycles=7).numbers
    assert numbers == {"static_load_kn": 40, "lateral_amplitude_mm": mm, "required_cycles": cycles}
    assert refused_fields("fatigue_regime", stage=stage, max_offset_mm=None) == ["max_offset_mm"]


@pytest.mark.parametrize(
    ("stage", "lowest", "highest", "clause"),
    [("axial", 1, 5, "C.2"), ("large", "0.5", 2, "C.3"), ("small", 1, 3, "C.3")],
)
def test_a_frequency_outside_the_stages_range_is_a_deviation(stage, lowest, highest, clause):
    rest = {"stage": stage}, (clause, "deviation", "")
    assert_edge("fatigue_run", "lowest_frequency_hz", lowest, DOWN, *rest)
    assert_edge("fatigue_run", "highest_frequency_hz", highest, UP, *rest)


@pytest.mark.parametrize(
    ("field", "limit", "past"),
    [
        ("static_load_kn", "40.6", "40.601"),
        ("static_load_kn", "39.4", "39.399"),
        ("load_amplitude_kn", "10.15", "10.151"),
        ("load_amplitude_kn", "9.85", "9.849"),
        ("lateral_amplitude_mm", "54.81", "54.811"),
        ("lateral_amplitude_mm", "53.19", "53.189"),
    ],
)
def test_every_run_is_set_within_one_and_a_half_per_cent(field, limit, past):
    regime = {"static_load_kn": 40, "load_amplitude_kn": 10}
    settings = [regime | {field: applied} for applied in (limit, past)]
    result = run("fatigue_run", lateral_amplitude_mm=54, settings=settings)
    assert unmet(result) == [
        ("C.1", "incomplete" if float(past) < float(limit) else "deviation", "")
    ]
    assert [check.measured.number for check in result.checks if not check.passed] == [float(past)]


def test_a_run_whose_amplitude_was_not_recorded_proves_nothing():
    assert run("fatigue_run", settings=[{"static_load_kn": 40}]).verdict == "incomplete"


def test_nothing_shortens_the_axial_test():
    result = run("fatigue_regime", vehicle="wagon", axial_cycles=3000)
    assert result.numbers["required_cycles"] == 3_000_000
    assert [doubt.field for doubt in result.doubts] == ["axial_cycles"]
    assert run("fatigue_run", required_cycles=2000, cycles=2000).verdict == "incomplete"


@pytest.mark.parametrize(("stage", "mm", "cycles"), [("large", 45, 20_000), ("small", 25, 300_000)])
def test_a_drawing_may_have_its_own_lateral_regime(stage, mm, cycles):
    own = {"large_offset_mm": 45, "large_offset_cycles": 20_000, "small_offset_mm": 25}
    result = run("fatigue_regime", stage=stage, **own)
    assert list(result.numbers.values()) == [40, mm, cycles]
    assert all("the drawing's value" in words(warning.text) for warning in result.warnings)
    assert (len(result.warnings), result.doubts) == (2 if stage == "large" else 1, [])


def test_a_standstill_that_is_not_logged_is_a_deviation():
    # Half an hour, and a twentieth of a million seconds.
    assert_edge("fatigue_run", "longest_unlogged_s", 51_800, 1, {}, ("C.2", "deviation", ""))


def test_a_run_is_incomplete_one_cycle_short_and_fails_by_a_fracture():
    assert_edge("fatigue_run", "cycles", 2_000_000, -1, {}, ("C.2", "incomplete", ""))
    assert {run("fatigue_run", cycles=n, broken=True).verdict for n in (1, 2_000_000)} == {"fail"}


def test_pads_may_be_replaced_or_fail_without_failing_the_spring():
    log = [{"cycles": n, "pads_replaced": n != 2} for n in (1, 2, 3)]
    during, after = run("fatigue_run", observations=log), run("after_fatigue", pads_sound=False)

    assert (during.verdict, during.numbers) == ("pass", {"pad_replacements": 2})
    assert (after.verdict, len(after.warnings)) == ("pass", 1)


@pytest.mark.parametrize("changes", [B, {"has_pads": False}])
def test_pads_are_required_only_for_the_lateral_stages_of_a_spring_that_has_them(changes):
    assert unmet(run("before_fatigue", runs_with_pads=False, **changes)) == []


@pytest.mark.parametrize(
    ("limit", "step", "changes", "origin"),
    [
        ("255.6", DOWN, {}, "standard"),
        ("256.6", UP, {}, "standard"),
        ("255.1", DOWN, {"max_set_mm": 1}, "drawing"),
    ],
)
def test_the_free_height_may_change_by_half_a_millimetre(limit, step, changes, origin):
    assert_edge("after_fatigue", "height_after_mm", limit, step, changes, ("C.4", "fail", origin))


@pytest.mark.parametrize(
    "fault", ["cracks_found", "broken_axially", "broken_at_large_offset", "broken_at_small_offset"]
)
def test_only_a_whole_spring_needs_its_height_measured(fault):
    assert run("after_fatigue", height_after_mm=None).verdict == "incomplete"
    assert unmet(run("after_fatigue", height_after_mm=None, **{fault: True})) == [
        ("C.4", "fail", "")
    ]


@pytest.mark.parametrize(
    ("first", "retest", "verdict"),
    [
        ("", "", "incomplete"),
        ("sound", "", "incomplete"),
        ("sound unmeasured", "", "incomplete"),
        ("sound sound", "", "pass"),
        ("cracked unmeasured", "", "incomplete"),
        ("sound sunk", "", "retest"),
        ("cracked sound", "", "retest"),
        ("cracked sunk", "", "fail"),
        ("cracked sunk", "sound sound", "fail"),
        ("sound sunk", "sound", "incomplete"),
        ("sound sunk", "sound unmeasured", "incomplete"),
        ("sound sunk", "sound sound", "pass"),
        ("sound sunk", "sound sunk", "fail"),
        ("sound sunk", "cracked", "fail"),
    ],
)
def test_one_failure_of_two_allows_one_retest_that_both_must_pass(first, retest, verdict):
    assert run("fatigue_batch", first=springs(first), retest=springs(retest)).verdict == verdict


@pytest.mark.parametrize("left", [0, 1])
def test_without_two_more_springs_one_failure_is_final(left):
    assert run("fatigue_batch", first=springs("sound sunk"), retest_size=left).verdict == "fail"


def test_the_batch_is_judged_by_the_drawings_set_too():
    assert run("fatigue_batch", first=springs("sunk sunk"), max_set_mm="0.501").verdict == "pass"
    assert run("fatigue_batch", first=springs("sound sound"), max_set_mm=0).verdict == "fail"


def test_a_failed_retest_counts_even_where_no_retest_was_due():
    given = {"first": springs("sound sound"), "retest": springs("sound cracked"), "retest_size": 0}
    assert run("fatigue_batch", **given).verdict == "fail"


def test_a_spring_cannot_be_its_own_retest():
    first = [one | {"serial": str(n)} for n, one in enumerate(springs("sound sunk"))]
    assert refused_fields("fatigue_batch", first=first, retest=first[:1]) == ["retest.0.serial"]
