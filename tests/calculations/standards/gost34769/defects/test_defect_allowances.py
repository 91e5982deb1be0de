"""The counts, volumes and areas that run over a whole beam."""

import pytest

from tests.calculations.standards.gost34769.defects.defects import (
    AT_THE_LIMITS,
    RIGHT,
    TOP,
    ZONE_A,
    ZONE_B,
    advice,
    asked,
    judged,
    past,
    without,
)

SMALL = {"weld_cm3": 1}


def of(clause, **changes):
    return AT_THE_LIMITS[clause] | changes


def on_both_sides(defects):
    return [one | (RIGHT if number % 2 else {}) for number, one in enumerate(defects)]


def clauses(*defects):
    """Under which each is granted, if it is."""
    return [one.clause if one.outcome != "reject" else None for one in judged(*defects).rulings]


def left(*defects):
    return [(one.clause, one.used, one.left) for one in judged(*defects).allowances]


@pytest.mark.parametrize(
    ("clause", "most", "then"),
    [
        ("4.3.13.2", 3, None),
        ("4.3.16.2", 4, None),
        ("4.3.16.3", 6, None),
        ("4.3.17.1", 4, None),
        ("4.3.17.2", 6, None),
        ("4.3.18.2", 2, "4.3.17.2"),
    ],
)
def test_each_side_has_a_count_of_its_own(clause, most, then):
    one = of(clause, **SMALL)

    found = clauses(*[one] * (most + 1), *[one | RIGHT] * (most + 1))

    assert found == [*[clause] * most, then] * 2


@pytest.mark.parametrize(
    ("clause", "most", "then"),
    [("4.3.13.1", 5, None), ("4.3.15", 10, "4.3.16.3"), ("4.3.18.1", 4, None)],
)
def test_other_counts_run_over_both_sides(clause, most, then):
    assert clauses(*on_both_sides([of(clause)] * (most + 1))) == [*[clause] * most, then]


def test_a_fifth_weld_on_one_side_rejects_whether_in_zone_a_or_b():
    welds = [of("4.3.16.2", **zone) for zone in (ZONE_A, ZONE_B, ZONE_A, ZONE_B, ZONE_A)]
    assert advice(*welds) == ("reject", "4.3.16.2")


@pytest.mark.parametrize(
    ("clause", "changes", "name", "figures", "then"),
    [
        ("4.3.13.4", {}, "area_cm2", [100, 60, 40], None),
        ("4.3.16.2", {"surface": "pivot"}, "weld_cm3", [15] * 6 + [10], None),
        ("4.3.16.3", {}, "weld_cm3", [25] * 9 + [5], None),
        ("4.3.17.2", {}, "weld_cm3", [15] * 8 + [10], None),
        ("4.3.19.2", {"cut_area_cm2": 1}, "weld_cm3", [5, 5, "4.9", "0.1"], None),
        ("4.3.19.2", SMALL, "cut_area_cm2", ["7.5", "7.5", "7.4", "0.1"], None),
    ],
)
def test_a_sum_may_reach_its_limit_and_not_pass_it(clause, changes, name, figures, then):
    *earlier, last = on_both_sides(of(clause, **changes) | {name: one} for one in figures)

    assert clauses(*earlier, last) == [clause] * len(figures)
    assert clauses(*earlier, past(last, name))[-1] == then


@pytest.mark.parametrize(
    ("clause", "count", "used", "limit"),
    [("4.3.16.2", 8, 120, 200), ("4.3.17.1", 8, 80, 80), ("4.3.18.2", 4, 40, 40)],
)
def test_the_largest_welds_in_full_number_stay_within_these_volumes(clause, count, used, limit):
    """So nothing can pass them without breaking another limit first."""
    welds = on_both_sides([of(clause)] * count)

    assert clauses(*welds) == [clause] * count
    assert left(*welds)[0] == (clause, used, limit - used)


def test_welds_elsewhere_in_the_zones_leave_the_centre_plate_its_100_cm3():
    welds = on_both_sides([of("4.3.16.2")] * 2 + [of("4.3.16.2", surface="pivot")] * 6)
    assert [rest for _, _, rest in left(*welds)] == [80, 10, 0, 0]


def test_small_pores_count_together_on_the_top_flange_and_elsewhere():
    patch = of("4.3.13.2")
    assert clauses(patch, patch | TOP | ZONE_A, patch, patch | TOP | ZONE_B)[-1] is None


def test_a_misrun_and_a_hole_of_the_stops_count_together():
    hole = of("4.3.17.2", surface="stop", weld_cm3=3, cut_depth_mm=8)
    assert clauses(*[of("4.3.18.1"), hole] * 2, hole) == ["4.3.18.1"] * 4 + ["4.3.17.2"]


def test_what_is_left_is_shown_for_each_clause_and_side():
    defects = of("4.3.16.3"), of("4.3.15"), of("4.3.16.3", weld_cm3=5, **RIGHT), of("4.3.16.3")

    assert left(*defects) == [
        ("4.3.16.3", 55, 175),
        ("4.3.16.3", 2, 4),
        ("4.3.16.3", 1, 5),
        ("4.3.15", 1, 9),
    ]


def test_mistaken_undecided_and_rejected_defects_use_nothing_up():
    weld = of("4.3.16.3")
    others = weld | {"kind": "mistake"}, without(weld, "cut_mm"), past(weld, "cut_mm")

    assert left(*others, weld) == left(weld)
    assert [ruling.subject for ruling in judged(*others, weld).rulings] == ["2", "3", "4"]


@pytest.mark.parametrize("clause", ["4.3.13.1", "4.3.13.2"])
def test_a_second_patch_of_pores_must_keep_its_distance_whatever_is_answered(clause):
    alone = without(of(clause, has_neighbour=False), "distance_mm")

    assert advice(alone) == ("allowed", clause)
    assert advice(alone, alone)[0] == "undecided"
    assert "distance_mm" in asked(alone, alone)
    assert advice(alone, alone | {"distance_mm": "49.99"})[0] == "reject"
