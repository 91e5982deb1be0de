"""Each limit of 5.5–5.28: at its value, and just past it."""

import pytest

from tests.calculations.standards.stb1274.leaf_springs import (
    DESIGN,
    doubted,
    leaves,
    loads,
    refused_fields,
    run,
    unmet,
)

CLASS_2 = {"spring_class": 2}
ALL_DRAWN = [leaf | {"drawn_out": True} for leaf in DESIGN["leaves"]]
DRAWN = {
    "drawn_ends": True,
    "leaf_tolerance_mm": 6,
    "leaves": DESIGN["leaves"][:3] + ALL_DRAWN[3:],
    "drawn_length_mm": 0,
}
FEW = {
    "kind": "few",
    **dict.fromkeys(("short_gap_mm", "long_gap_mm", "gap_length_percent")),
    "clearance_mm": 2,
    "loaded_clearance_mm": 2,
    "touch_rightly": True,
}
# 1.5 % of a leaf of 20 mm is 0.3 mm, which is deeper than the drawing's 0.2.
VANADIUM = {
    "has_vanadium": True,
    "leaves": leaves(20, 22),
    "decarburisation_mm": "0.25",
    "carbon_loss_percent": 10,
    "martensite_percent": 90,
}
SPECIAL_GAPS = {"max_gap_mm": 4, "special_gaps": True}
SORTED = CLASS_2 | {"arc_rule": "sorted"}
LOOSER = {"min_hardness_hb": 350, "max_hardness_hb": 480, "max_spread_hb": 90}
INDUCTION = LOOSER | {"min_hardness_hb": 390, "special_heat_treatment": True}


def wide(width, **design):
    return {"leaves": leaves(10, 10, width=width), **design}


def judged(design, **readings):
    return run("spring", **design | readings)


LIMITS = [
    ("5.5", {}, "lowest_hb", 363, 362),
    ("5.5", {}, "highest_hb", 444, 445),
    ("5.5", {"lowest_hb": 370}, "highest_hb", 435, 436),
    ("5.5", INDUCTION, "lowest_hb", 390, 389),
    ("5.5", INDUCTION, "highest_hb", 480, 481),
    ("5.5", {"max_spread_hb": 40}, "highest_hb", 440, 441),
    ("5.5", LOOSER, "lowest_hb", 363, 362),
    ("5.5", LOOSER, "highest_hb", 444, 445),
    ("5.5", LOOSER | {"lowest_hb": 370}, "highest_hb", 435, 436),
    ("5.8", VANADIUM, "decarburisation_mm", "0.3", "0.301"),
    ("5.8", VANADIUM, "carbon_loss_percent", "20", "20.1"),
    ("5.8", VANADIUM, "martensite_percent", "80", "79.9"),
    ("5.8", {}, "decarburisation_mm", "0.2", "0.201"),
    ("5.9", {}, "camber_mm", "2", "2.01"),
    ("5.11", {}, "hole_mm", "12.8", "12.81"),
    ("5.11", {}, "hole_mm", "11.8", "11.79"),
    ("5.12", wide(90), "hole_offset_mm", "1", "1.01"),
    ("5.12", wide(100), "hole_offset_mm", "1.4", "1.41"),
    ("5.13", {}, "leaf_length_mm", "3", "3.01"),
    ("5.13", {"leaf_tolerance_mm": 6}, "leaf_length_mm", "-3", "-3.01"),
    ("5.13", {"leaf_tolerance_mm": 2}, "leaf_length_mm", "2", "2.01"),
    ("5.13", DRAWN, "leaf_length_mm", "3", "3.01"),
    ("5.13", DRAWN, "drawn_length_mm", "6", "6.01"),
    ("5.14", DRAWN, "leaf_end_mm", "1.5", "1.51"),
    ("5.14", {}, "leaf_end_mm", "1.5", "1.51"),
    ("5.14", {}, "leaf_end_mm", "-1.5", "-1.51"),
    ("5.15", {}, "eye_axis_mm", "2", "2.01"),
    ("5.15", {}, "eye_axis_mm", "-2", "-2.01"),
    ("5.17", {}, "eye_horizontal_mm", "3", "3.01"),
    ("5.17", {}, "eye_vertical_mm", "4", "4.01"),
    ("5.18", {}, "shift_mm", "1.5", "1.51"),
    ("5.18", CLASS_2, "shift_mm", "2", "2.01"),
    ("5.18", {}, "end_width_mm", "5", "5.01"),
    ("5.18", {}, "end_width_mm", "-5", "-5.01"),
    ("5.18", wide(75, eyes="machined"), "end_width_mm", "0", "0.001"),
    ("5.18", wide(45, eyes="machined"), "end_width_mm", "-0.16", "-0.161"),
    ("5.18", wide(55, eyes="machined"), "end_width_mm", "-0.19", "-0.191"),
    ("5.18", wide(80, eyes="machined"), "end_width_mm", "-0.19", "-0.191"),
    ("5.18", wide(90, eyes="machined"), "end_width_mm", "-0.22", "-0.221"),
    ("5.18", wide(120, eyes="machined"), "end_width_mm", "-0.22", "-0.221"),
    ("5.19", {}, "clip_offset_mm", "5", "5.01"),
    ("5.19", {}, "clip_gap_mm", "5", "4.99"),
    ("5.20", {"is_looked_at": False}, "scraggings", 2, 1),
    ("5.20", CLASS_2 | {"is_looked_at": False}, "scraggings", 1, 0),
    ("5.20", {}, "set_mm", "1", "1.01"),
    ("5.20", {}, "set_mm", "-1", "-1.01"),
    ("5.22", {}, "short_gap_mm", "0.3", "0.31"),
    ("5.22", {"leaves": leaves(20, 8)}, "long_gap_mm", "1.2", "1.21"),
    ("5.22", {"leaves": leaves("8.1", 20)}, "long_gap_mm", "2", "2.01"),
    ("5.22", {"leaves": leaves(16, 16)}, "long_gap_mm", "2", "2.01"),
    ("5.22", {"leaves": leaves("16.1", 20)}, "long_gap_mm", "2.8", "2.81"),
    ("5.22", SPECIAL_GAPS, "long_gap_mm", "4", "4.01"),
    ("5.22", SPECIAL_GAPS, "short_gap_mm", "4", "4.01"),
    ("5.22", {"max_gap_mm": 4}, "long_gap_mm", "2", "2.01"),
    ("5.22", {"max_gap_mm": 1}, "long_gap_mm", "1", "1.01"),
    ("5.22", {"max_gap_mm": 1}, "short_gap_mm", "0.3", "0.31"),
    ("5.22", {}, "gap_length_percent", "25", "25.1"),
    ("5.23", {}, "end_gap_mm", "0.4", "0.41"),
    ("5.23", DRAWN, "end_gap_mm", "0.4", "0.41"),
    ("5.23", FEW, "end_gap_mm", "0.4", "0.41"),
    ("5.23", {"long_leaf_gap_mm": "0.4"}, "long_leaf_gap_closes", True, False),
    ("5.24", FEW, "clearance_mm", "1", "0.99"),
    ("5.24", FEW, "loaded_clearance_mm", "1", "0.99"),
    ("5.24", FEW, "touch_rightly", True, False),
    ("5.25", {}, "measured_arc_mm", "35.1", "35.11"),
    ("5.25", CLASS_2, "measured_arc_mm", "25.1", "25.09"),
    ("5.25", SORTED | {"marked_group": 2}, "measured_arc_mm", "40.1", "40.11"),
    ("5.25", SORTED | {"marked_group": 1}, "measured_arc_mm", "20.1", "20.09"),
    ("5.25", DRAWN | {"arc_rule": "spares"}, "measured_arc_mm", "40.1", "40.11"),
    ("5.1", {}, "assembly", True, False),
    ("5.1", {}, "sizes_hold", True, False),
    ("5.6", {}, "surfaces", True, False),
    ("5.7", {}, "peened", True, False),
    ("5.16", {}, "bushes_fixed", True, False),
    ("5.19", {}, "clips_free", True, False),
    ("5.19", {}, "locking", True, False),
    ("5.21", {}, "grease", True, False),
    ("5.27", {}, "paint", True, False),
    ("5.28", {}, "marks", True, False),
]


@pytest.mark.parametrize(("clause", "design", "field", "limit", "past"), LIMITS)
def test_a_reading_passes_at_its_limit_fails_past_it_and_is_missed_if_blank(
    clause, design, field, limit, past
):
    at, beyond, blank = (judged(design, **{field: x}) for x in (limit, past, None))
    assert (at.verdict, beyond.verdict, blank.verdict) == ("pass", "fail", "incomplete")
    assert [(c.clause, c.field) for c in beyond.checks if not c.passed] == [(clause, field)]


@pytest.mark.parametrize(
    ("design", "absent"),
    [
        ({"is_looked_at": False}, "assembly locking surfaces grease paint marks"),
        ({"eyes": "none"}, "eye_axis_mm bushes_fixed eye_horizontal_mm eye_vertical_mm"),
        ({"has_clips": False}, "clips_free clip_offset_mm clip_gap_mm"),
        (DRAWN | {"leaves": ALL_DRAWN}, "leaf_length_mm leaf_end_mm end_gap_mm"),
        (DRAWN | {"leaves": DESIGN["leaves"][:1] + ALL_DRAWN[1:]}, "leaf_end_mm end_gap_mm"),
        (FEW, "short_gap_mm long_gap_mm gap_length_percent"),
        (VANADIUM | {"decarburisation_mm": "0.2"}, "carbon_loss_percent martensite_percent"),
        ({"long_gap_mm": 0}, "gap_length_percent clearance_mm"),
        ({"hardness_leaves": 0}, "lowest_hb highest_hb"),
        ({"decarburisation_leaves": 0}, "decarburisation_mm"),
    ],
)
def test_what_the_design_lacks_needs_no_reading(design, absent):
    assert judged(design, **dict.fromkeys(absent.split())).verdict == "pass"


@pytest.mark.parametrize(("eyes", "missed"), [("plain", []), ("none", ["5.14"])])
def test_a_single_leaf_with_eyes_has_no_end_to_measure_from(eyes, missed):
    single = {"kind": "few", "leaves": leaves(20), "hardness_leaves": 1, "eyes": eyes}
    blank = dict.fromkeys(("leaf_end_mm", "shift_mm", "clearance_mm"))
    assert unmet(run("spring", **single, **blank)) == missed


def test_a_reading_counts_even_if_no_leaves_are_said_to_be_tested():
    readings = {"lowest_hb": 362, "decarburisation_mm": 1}
    result = run("spring", hardness_leaves=0, decarburisation_leaves=0, **readings)
    assert unmet(result) == ["5.5", "5.8"]


@pytest.mark.parametrize(
    ("design", "limit", "past"),
    [
        ({}, "116.6", "116.61"),
        ({}, "103.4", "103.39"),
        (CLASS_2, "118.8", "118.81"),
        (CLASS_2, "101.2", "101.19"),
    ],
)
def test_the_stiffness_is_the_rise_of_the_mean_line_over_5_cm(design, limit, past):
    at, beyond = judged(design, **loads(limit)), judged(design, **loads(past))
    assert at.numbers["found_stiffness_dan_per_cm"] == float(limit)
    assert (unmet(at), beyond.verdict, unmet(beyond)) == ([], "fail", ["5.26"])
    assert judged(design, falling_low_dan=None).verdict == "incomplete"


@pytest.mark.parametrize(("typed", "verdict"), [("116.6", "pass"), ("116.61", "fail")])
def test_a_stiffness_that_is_only_typed_is_judged_as_a_deviation(typed, verdict):
    result = judged(dict.fromkeys(loads(110)), measured_stiffness=typed)
    assert (result.verdict, [check.clause for check in result.deviations]) == (verdict, ["7.7"])


def test_a_typed_stiffness_does_not_override_the_loads():
    assert judged(loads(120), measured_stiffness=110).verdict == "fail"
    assert doubted("spring", **loads(120), measured_stiffness=110) == {"measured_stiffness": 120}


@pytest.mark.parametrize(
    ("design", "field", "enough", "mild"),
    [
        ({}, "control_scragging_dan", 2376, "2375.9"),
        (
            {"scragging_load_dan": None, "control_scragging_dan": None}
            | {"scragging_deflection_mm": 220},
            "control_scragging_mm",
            219,
            "218.9",
        ),
    ],
)
def test_a_mild_control_scragging_proves_nothing(design, field, enough, mild):
    verdicts = [judged(design, **{field: reading}).verdict for reading in (enough, mild, None)]
    assert verdicts == ["pass", "incomplete", "incomplete"]


def test_a_long_leafs_gap_is_no_wider_than_one_at_the_end():
    assert unmet(judged({}, long_leaf_gap_mm="0.41", long_leaf_gap_closes=True)) == ["5.23"]


@pytest.mark.parametrize(("length", "verdict"), [(6, "incomplete"), ("6.1", "fail")])
def test_a_drawing_that_marks_no_leaf_as_drawn_out_exempts_none(length, verdict):
    unmarked = {"drawn_ends": True, "leaf_tolerance_mm": 6}
    assert judged(unmarked, leaf_length_mm=length).verdict == verdict
    assert judged(unmarked, leaf_end_mm=2).verdict == "fail"


def test_a_visual_fault_fails_a_spring_even_where_it_was_not_asked_about():
    assert judged({"is_looked_at": False}, surfaces=False).verdict == "fail"


@pytest.mark.parametrize(
    ("design", "field", "reading"),
    [
        ({"eyes": "none"}, "eye_vertical_mm", 9),
        ({"has_clips": False}, "clips_free", False),
        (FEW, "long_gap_mm", 5),
        ({}, "clearance_mm", 0),
        ({}, "carbon_loss_percent", 50),
        (DRAWN | {"leaves": ALL_DRAWN}, "end_gap_mm", 5),
    ],
)
def test_a_bad_reading_of_what_the_design_lacks_is_not_dropped(design, field, reading):
    result = judged(design, **{field: reading})
    assert result.verdict == "incomplete"
    assert field in [doubt.field for doubt in result.doubts]


def test_a_failure_stands_whatever_is_missing():
    assert run("spring", set_mm=2, rising_low_dan=None).verdict == "fail"


@pytest.mark.parametrize(
    ("arc", "verdicts"),
    [("30", ["pass", "fail"]), ("30.1", ["pass", "pass"]), ("30.2", ["fail", "pass"])],
)
def test_the_marked_group_must_agree_with_the_arc_height(arc, verdicts):
    marked = [run("spring", **SORTED, measured_arc_mm=arc, marked_group=n) for n in (1, 2, None)]
    assert [result.verdict for result in marked] == [*verdicts, "incomplete"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"arc_rule": "sorted"}, "arc_rule"),
        ({"arc_rule": "spares"}, "arc_rule"),
        ({"drawn_ends": True}, "leaf_tolerance_mm"),
        ({"min_hardness_hb": 445}, "max_hardness_hb"),
        ({"highest_hb": 399}, "highest_hb"),
        ({"hardness_leaves": 7}, "hardness_leaves"),
        ({"rising_high_dan": 765}, "rising_high_dan"),
        ({"falling_low_dan": 1300}, "falling_high_dan"),
        ({"short_gap_mm": "-0.1"}, "short_gap_mm"),
    ],
)
def test_what_cannot_be_is_refused_at_its_field(changes, field):
    assert refused_fields("spring", **changes) == [field]
