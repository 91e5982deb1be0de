"""Each limit that 4.3 sets on a single defect. The figures are from the standard's text."""

import pytest

from tests.calculations.standards.gost34769.defects.defects import (
    AFTER,
    AT_THE_LIMITS,
    INNER,
    MACHINED,
    TOP,
    ZONE_A,
    ZONE_B,
    advice,
    crack,
    cut,
    defect,
    hole,
    judged,
    past,
)

BEFORE_TREATMENT, AGAIN = "weld_before_treatment", "weld_and_treat_again"
REMEDIES = {
    "allowed": ("4.3.4", "4.3.5", "4.3.13", "4.3.14"),
    "dress": ("4.3.15", "4.3.19.1"),
    BEFORE_TREATMENT: ("4.3.16",),
    AGAIN: ("4.3.17",),
    "weld": ("4.3.18", "4.3.19.2"),
}
# The clause, the figures that it limits, and what a defect just past one of them comes to.
PAST = [
    ("4.3.5", "circle_percent", "reject", "4.3.5"),
    ("4.3.13.1", "pore_mm depth_mm pores_per_cm2 area_cm2", "reject", "4.3.20 д"),
    ("4.3.13.2", "pore_mm depth_mm pores_per_cm2 area_cm2", "reject", "4.3.20 д"),
    ("4.3.13.4", "depth_mm area_cm2", "reject", "4.3.13.4"),
    ("4.3.13.5", "rim_thickness_percent rim_length_percent", "reject", "4.3.13.5"),
    ("4.3.14.1", "depth_mm width_mm", "reject", "4.3.14.1"),
    ("4.3.14.2", "depth_mm face_percent", "reject", "4.3.14.2"),
    ("4.3.14.3", "face_percent pore_mm depth_mm pores_per_cm2", "reject", "4.3.20 д"),
    ("4.3.15", "depth_mm cut_mm", BEFORE_TREATMENT, "4.3.16.3"),
    ("4.3.16.1", "length_mm cut_depth_mm", "reject", "4.3.16.1"),
    ("4.3.16.2", "cut_mm cut_depth_mm weld_cm3", "reject", "4.3.16.2"),
    ("4.3.16.3", "cut_mm cut_depth_mm weld_cm3", "reject", "4.3.16.3"),
    ("4.3.17.1", "cut_mm cut_depth_mm weld_cm3", "reject", "4.3.17.1"),
    ("4.3.17.2", "cut_mm cut_depth_mm weld_cm3", "reject", "4.3.17.2"),
    ("4.3.18.1", "weld_cm3", "reject", "4.3.18.1"),
    ("4.3.18.2", "cut_mm cut_depth_mm weld_cm3", AGAIN, "4.3.17.2"),
    ("4.3.19.1", "depth_mm", "weld", "4.3.19.2"),
    ("4.3.19.1", "cut_mm", AGAIN, "4.3.17.2"),
    ("4.3.19.2", "weld_cm3 cut_depth_mm cut_area_cm2", "reject", "4.3.17.2"),
]
CORNER = AT_THE_LIMITS["4.3.13.3"] | cut(75, 8, 20)
DEEP_CORNER = CORNER | {"length_mm": 40, "depth_mm": 7}
ON_A_STOP = hole(surface="stop", **AFTER, **cut(30, 6, 3))


@pytest.mark.parametrize(
    ("given", "outcome", "clause"),
    [
        (crack(length_mm=51), "reject", "4.3.20 а"),
        (crack(**ZONE_A, **cut(50, 8, 15)), BEFORE_TREATMENT, "4.3.16.2"),
        (crack(**ZONE_A, **cut(50, "8.1", 15)), "reject", "4.3.16.2"),
        (crack(**ZONE_A, **AFTER, **cut(50, 8, 15)), "reject", "4.3.17.1"),
        (hole(**AFTER, **cut(50, 12, 15)), AGAIN, "4.3.17.2"),
        (hole(**TOP, **AFTER, **cut(40, 8, 10)), "weld", "4.3.18.2"),
        (crack(**TOP, **AFTER, **cut(40, 8, 10)), AGAIN, "4.3.17.2"),
        (CORNER | ZONE_B, "allowed", "4.3.13.3"),
        (CORNER | ZONE_A, "reject", "4.3.20 б"),
        (defect("gas_hole", **MACHINED, depth_mm=3, cut_mm=25), "dress", "4.3.19.1"),
        ({"kind": "inner_cavity", "circle_percent": 36}, "reject", "4.3.5"),
        ({"kind": "through"}, "reject", "4.3.20 г"),
    ],
)
def test_the_worked_defects_get_their_remedy_and_clause(given, outcome, clause):
    assert advice(given) == (outcome, clause)


@pytest.mark.parametrize("clause", AT_THE_LIMITS)
def test_a_defect_on_every_limit_of_a_clause_gets_its_remedy(clause):
    (remedy,) = (name for name, clauses in REMEDIES.items() if clause.startswith(clauses))
    assert advice(AT_THE_LIMITS[clause]) == (remedy, clause)


@pytest.mark.parametrize(
    ("clause", "name", "outcome", "cited"),
    [(clause, name, *then) for clause, names, *then in PAST for name in names.split()],
)
def test_just_past_one_limit_the_clause_no_longer_serves(clause, name, outcome, cited):
    assert advice(past(AT_THE_LIMITS[clause], name)) == (outcome, cited)


@pytest.mark.parametrize(
    ("given", "outcome", "clause"),
    [
        (crack(length_mm=50, **cut(50, 8, 15)), BEFORE_TREATMENT, "4.3.16.3"),
        (crack(length_mm="50.01"), "reject", "4.3.20 а"),
        ({"kind": "unfused_chill"}, "reject", "4.3.20 в"),
        (past(CORNER, "depth_mm"), BEFORE_TREATMENT, "4.3.16.1"),
        (past(CORNER, "length_mm"), "reject", "4.3.16.3"),
        (past(CORNER, "depth_mm") | AFTER, "reject", "4.3.17.2"),
        (CORNER | {"is_in_corner": False}, "reject", "4.3.16.3"),
        (CORNER | ZONE_A | INNER, "allowed", "4.3.13.3"),
        *[(CORNER | ZONE_A | {"surface": s}, "reject", "4.3.20 б") for s in ("pivot", "stop")],
        (CORNER | ZONE_A | TOP, "reject", "4.3.20 б"),
        (ON_A_STOP, "weld", "4.3.18.1"),
        (ON_A_STOP | {"cut_depth_mm": 8}, "weld", "4.3.18.1"),
        (ON_A_STOP | {"cut_depth_mm": "8.01"}, AGAIN, "4.3.17.2"),
        (ON_A_STOP | ZONE_A | {"cut_depth_mm": "8.01"}, "reject", "4.3.17.1"),
        (defect("stop_misrun", cut_depth_mm=8), BEFORE_TREATMENT, "4.3.16.4"),
        (defect("stop_misrun", cut_depth_mm="8.01"), "reject", "4.3.16.4"),
        (defect("stop_misrun", **AFTER, weld_cm3=3, cut_depth_mm="8.01"), "reject", "4.3.18.1"),
        # The general clauses would allow half the wall here.
        (DEEP_CORNER | cut(45, 8, 10), BEFORE_TREATMENT, "4.3.16.1"),
        (DEEP_CORNER | cut(45, "8.01", 10), "reject", "4.3.16.1"),
        (DEEP_CORNER | AFTER | cut(45, 8, 10), AGAIN, "4.3.17.2"),
        (DEEP_CORNER | AFTER | cut(45, "8.01", 10), "reject", "4.3.17.2"),
        (AT_THE_LIMITS["4.3.15"] | {"cut_depth_mm": 13}, "reject", "4.3.16.3"),
        (AT_THE_LIMITS["4.3.19.1"] | {"cut_depth_mm": 13}, "reject", "4.3.17.2"),
        (past(ON_A_STOP, "weld_cm3"), AGAIN, "4.3.17.2"),
        # A third of 25 mm has no last digit.
        (hole(**ZONE_A, wall_mm=25, **cut(50, "8.3333", 15)), BEFORE_TREATMENT, "4.3.16.2"),
        (hole(**ZONE_A, wall_mm=25, **cut(50, "8.3334", 15)), "reject", "4.3.16.2"),
    ],
)
def test_cracks_sink_marks_and_stops_at_their_edges(given, outcome, clause):
    assert advice(given) == (outcome, clause)


@pytest.mark.parametrize(
    ("clause", "changes", "outcome"),
    [
        ("4.3.4", {"is_intermittent": False}, "dress"),
        ("4.3.4", {"is_clear_of_holes": False}, "dress"),
        ("4.3.4", {"surface": "outer"}, "dress"),
        ("4.3.13.1", {"distance_mm": "49.99"}, "reject"),
        ("4.3.13.1", ZONE_B, "reject"),
        ("4.3.13.1", {"surface": "outer"}, "reject"),
        ("4.3.13.2", {"distance_mm": "49.99"}, "reject"),
        ("4.3.13.2", TOP | ZONE_A, "allowed"),
        ("4.3.13.4", ZONE_A, "reject"),
        ("4.3.13.4", ZONE_B, "allowed"),
        ("4.3.13.4", {"is_alone_in_section": False}, "reject"),
        ("4.3.14.2", {"is_clear_of_edges": False}, "reject"),
        ("4.3.15", {"is_alone_in_section": False}, BEFORE_TREATMENT),
        ("4.3.15", INNER, BEFORE_TREATMENT),
        ("4.3.15", {"kind": "hot_crack", "length_mm": 5}, BEFORE_TREATMENT),
        ("4.3.18.2", ZONE_B, AGAIN),
        ("4.3.19.1", {"kind": "hot_crack", "length_mm": 5}, AGAIN),
    ],
)
def test_a_clause_serves_only_on_its_own_conditions(clause, changes, outcome):
    assert advice(AT_THE_LIMITS[clause] | changes)[0] == outcome


@pytest.mark.parametrize(
    ("given", "broken"),
    [
        (crack(length_mm=51), [(51, 50)]),
        (crack(**ZONE_A, **AFTER, **cut(50, 8, 15)), [(50, 40), (15, 10)]),
    ],
)
def test_a_rejection_shows_the_limits_that_decided(given, broken):
    result = judged(given)

    checks = result.rulings[0].checks
    assert [(check.measured.number, check.maximum.number) for check in checks] == broken
    assert result.verdict == "fail"
