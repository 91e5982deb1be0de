"""What is inspected (table 6), on how many springs (table 7), and with what result (8.4)."""

import pytest

from calculations.core import sources
from calculations.core.ledger import Ledger
from calculations.standards.tbt2211 import STANDARD
from tests.calculations.standards.tbt2211.coil_springs import DRAWING, refused_fields, run

# Type A, type B, delivery A, delivery B: "x" tested, "1" once a heat, "2" by the mill's word.
# A row of the springs' sheet is named by a reading that it judges, any other by its steps.
TABLE_6 = {
    "height_mm": "xxxx",
    "height_at_upper_load_mm": "xxxx",
    "far_against_bow_n": "x-x-",
    "second_direction_deg force_n": "x-x-",
    "measured_bar_mm": "xx--",
    "measured_inner_mm measured_outer_mm": "xx--",
    "fits_its_space": "xx--",
    "ends_hold upper_end_mm lower_end_mm": "xx--",
    "upper_contact_mm lower_contact_mm": "x-x-",
    "upper_tilt_mm lower_tilt_mm": "xxxx",
    "looks_sound magnetically_sound roughness magnetic": "xxxx",
    "protection": "xx--",
    "ultrasonics": "2222",
    "inclusions": "xx--",
    "chemistry": "xx1-",
    "mill_chemistry": "---2",
    "decarburisation": "xx11",
    "grain_size": "xx11",
    "surface_hardness": "xx11",
    "core_hardness": "xx--",
    "tensile": "xx--",
    "impact": "xx--",
    "residual_stress": "xx--",
    "axial_regime before_fatigue axial after_fatigue fatigue": "xx--",
    "large_regime large small_regime small": "x---",
    "marks": "xx--",
}
BEYOND_THE_TABLE = {
    "conditions springs batch process": "xxxx",
    "loaded_height_mm solid_height_mm creep after_creep": "xx--",
}


def planned(programme, place=1, sample=1, **changes):
    drawing = STANDARD.drawing.read(DRAWING | changes).as_json()
    standing = {"place": place, "sample": sample}
    ledger = Ledger({sources.DRAWING: drawing}, {"1": standing})
    found = {}
    for step in STANDARD.programme(programme).steps:
        if ledger.waive(step, "1" if step.per_specimen else "", is_entered=False):
            continue
        is_certified = step.form.files and step.form.files.is_required
        found[step.key] = "2" if is_certified else "1" if step.is_per_heat else "x"
        if step.is_sheet:
            sourced = ledger.sourced(step, "1", {})
            judged = {check.field for check in step.method.run(sourced).checks}
            assert judged <= {field.name for field in step.asked(sourced)}
            found |= dict.fromkeys(judged, "x")
    return found


@pytest.mark.parametrize(
    ("programme", "spring_class", "column"),
    [
        *[(key, "A", 0) for key in ("type", "qualification")],
        *[(key, "B", 1) for key in ("type", "qualification")],
        *[(key, "A", 2) for key in ("delivery", "delivery_of_each")],
        *[(key, "B", 3) for key in ("delivery", "delivery_of_each")],
    ],
)
def test_a_plan_has_its_column_of_table_6_and_nothing_else(programme, spring_class, column):
    rows = (TABLE_6 | BEYOND_THE_TABLE).items()
    expected = {name: m[column] for names, m in rows for name in names.split() if m[column] != "-"}
    if programme == "qualification":
        expected["specification"] = "x"
    assert planned(programme, spring_class=spring_class) == expected


@pytest.mark.parametrize(("bar", "is_due"), [(20, False), ("20.1", True)])
def test_only_a_bar_over_twenty_millimetres_needs_ultrasonics(bar, is_due):
    assert ("ultrasonics" in planned("type", bar_diameter_mm=bar, inner_diameter_mm=200)) == is_due


@pytest.mark.parametrize("programme", ["delivery", "type"])
def test_a_curve_takes_the_place_of_the_two_points(programme):
    by_points, by_curve = planned(programme), planned(programme, stiffness_method="curve")
    assert by_points.keys() ^ by_curve.keys() == {"height_at_upper_load_mm", "curve"}


def test_two_springs_go_through_fatigue_and_those_of_a_retest_through_nothing_else():
    assert ["axial" in planned("type", place) for place in (1, 2, 3)] == [True, True, False]
    assert {"axial", "springs"} & planned("type", sample=2).keys() == {"axial"}


def size(programme, batch_size, **drawing):
    return STANDARD.programme(programme).sample.size({"batch_size": batch_size, **drawing})


@pytest.mark.parametrize(
    ("least", "most", "springs"),
    [
        (10, 50, 2),
        (51, 150, 4),
        (151, 300, 6),
        (301, 500, 8),
        (501, 800, 12),
        (801, 1300, 16),
        (1301, 2000, 20),
        (2001, 3000, 30),
    ],
)
def test_table_7_holds_at_both_ends_of_each_column(least, most, springs):
    for batch in (least, most):
        assert run("sampling", batch_size=batch).numbers == {"springs": springs}
        assert size("delivery", batch) == size("type", batch) == springs


@pytest.mark.parametrize("batch", [9, 3001])
def test_outside_table_7_there_is_no_size_without_an_agreement(batch):
    assert refused_fields("sampling", batch_size=batch) == ["batch_size"]
    assert (size("delivery", batch), size("type", batch)) == (None, None)


@pytest.mark.parametrize(
    ("programme", "batch", "drawing", "springs"),
    [
        ("delivery", 3000, {"sample_springs": 5}, 5),
        ("delivery", 4, {"sample_springs": 5}, 4),
        ("type", 100, {"sample_springs": 1}, 2),
        ("delivery_of_each", 7, {"sample_springs": 5}, 7),
        ("qualification", 100, {"qualification_springs": 8}, 8),
        ("qualification", 100, {"sample_springs": 5}, None),
    ],
)
def test_the_drawing_may_set_the_sample(programme, batch, drawing, springs):
    assert size(programme, batch, **drawing) == springs


@pytest.mark.parametrize(
    ("inspects_each", "verdicts", "verdict", "fit"),
    [
        (False, "pass pass", "pass", 3),
        (False, "pass incomplete", "incomplete", None),
        (False, "fail", "fail", None),
        (True, "pass pass", "incomplete", None),
        (True, "pass fail incomplete", "incomplete", None),
        (True, "pass pass pass", "pass", 3),
        (True, "fail fail pass", "pass", 1),
        (True, "fail fail fail", "fail", None),
    ],
)
def test_a_failed_spring_rejects_a_sampled_batch_and_otherwise_itself(
    inspects_each, verdicts, verdict, fit
):
    springs = [{"verdict": one} for one in verdicts.split()]
    result = run("batch", inspects_each=inspects_each, springs=springs)
    assert (result.verdict, result.numbers.get("fit_springs")) == (verdict, fit)


@pytest.mark.parametrize("curve", ["pass", "fail", None])
def test_a_spring_that_is_judged_by_a_curve_needs_it(curve):
    springs = [{"verdict": "pass", "curve_verdict": curve}] * 2
    assert run("batch", stiffness_method="curve", springs=springs).verdict == (
        curve or "incomplete"
    )


def test_no_result_of_a_spring_is_left_out_of_the_batch():
    passed = [{"verdict": "pass"}] * 2
    assert run("batch", springs=[*passed, {"verdict": "incomplete"}]).verdict == "incomplete"
    assert (
        run("batch", springs=[one | {"curve_verdict": "fail"} for one in passed]).verdict == "fail"
    )
    twice = [one | {"serial": "1"} for one in passed]
    assert refused_fields("batch", springs=twice) == ["springs.1.serial"]


@pytest.mark.parametrize(
    ("changes", "clauses"),
    [
        ({"batch_size": 50}, []),
        ({"batch_size": 51}, ["8.2"]),
        ({"active_coils": 4}, ["5.2.3.1"]),
        ({"active_coils": 4, "tolerance_percent": 4}, []),
    ],
)
def test_the_batchs_result_notes_a_small_sample_and_the_rule_for_few_coils(changes, clauses):
    assert [warning.clause for warning in run("batch", **changes).warnings] == clauses
