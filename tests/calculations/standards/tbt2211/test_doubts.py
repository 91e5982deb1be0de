"""Mistyped readings and drawings are doubted, and honest ones are not."""

from decimal import Decimal
from random import Random

import pytest

from calculations.core.inputs import RefusedError
from calculations.registry import methods
from calculations.standards.tbt2211 import STANDARD
from calculations.standards.tbt2211.drawing import Drawing
from tests.calculations.slips import doubted, silent_slips
from tests.calculations.standards.tbt2211.coil_springs import DRAWING, SOUND, run, table

# What a campaign adds to the sound inputs from the drawing.
FROM_DRAWING = {
    "bowing": {"max_force_n": 600},
    "before_fatigue": {"free_height_mm": 450},
    "creep": {
        "load_n": 60_000,
        "greatest_load_n": 60_000,
        "reference_load_n": 40_000,
        "reference_height_mm": 340,
        "nominal_stiffness_n_per_mm": 500,
    },
}
SILENT = {
    "spring": {
        # A tighter tolerance passes nothing new.
        "bar_tolerance_mm": "÷10",
        # A good spring may be almost square and hardly bow. The force's sign is not judged.
        "force_n": "÷10 −",
        "upper_tilt_mm": "÷10",
        "lower_tilt_mm": "÷10",
    },
    "residual_deflection": {"bar_tolerance_mm": "÷10"},
    "decarburisation": {"bar_diameter_mm": "÷10"},
    # Any direction is possible. Alone, the method has no static load to hold the limit against.
    "bowing": {"second_direction_deg": "÷10 −", "force_n": "÷10 −", "max_force_n": "×10"},
    # A reading may be taken at any hour.
    "creep": {"readings.*.hours": "÷10"},
    # A darker room and a cleaner steel are both possible.
    "magnetic": {"ambient_lx": "÷10"},
    "inclusions": {"figures.*.found": "÷10"},
    # A campaign counts these from its own records.
    "sampling": {"batch_size": "×10 ÷10"},
    "batch": {"batch_size": "×10"},
    "fatigue_batch": {"retest_size": "×10 ÷10"},
    # A campaign takes these from the drawing, which is checked. The axial stage uses no offset.
    "fatigue_regime": {"reference_load_n": "÷10", "max_offset_mm": "×10 ÷10"},
    # The cycles of C.2 hold in any case, and a run's log holds the counter against the clock.
    "fatigue_run": {"required_cycles": "÷10", "cycles": "×10"},
}


def cells(method, **changes):
    return doubted(methods()[f"tbt2211.{method}"], SOUND[method] | changes)


@pytest.mark.parametrize("method", STANDARD.methods, ids=lambda method: method.key)
def test_only_these_slips_pass_in_silence(method):
    name = method.key.removeprefix("tbt2211.")
    assert silent_slips(method, SOUND[name] | FROM_DRAWING.get(name, {})) == SILENT.get(name, {})


@pytest.mark.parametrize(
    ("field", "typed", "expected"),
    [
        ("height_mm", 383, 380),
        ("height_at_lower_load_mm", 404, 400),
        ("height_at_upper_load_mm", "356.1", Decimal("360.1")),
        ("loaded_height_mm", 349, 340),
    ],
)
def test_a_height_off_the_line_of_the_others_is_marked_with_its_figure(field, typed, expected):
    assert cells("spring", **{field: typed}) == {field: pytest.approx(expected, abs=Decimal("0.2"))}


def test_honest_springs_raise_no_doubt():
    """Stiffness within 5 %, up to 4 % of stiffening, a press within 0.5 % and a 0.1 mm gauge."""
    random = Random(2211)
    loads = {
        "height_at_lower_load_mm": 30_000,
        "height_mm": 42_640,
        "height_at_upper_load_mm": 55_217,
        "loaded_height_mm": 67_920,
    }
    for _spring in range(100):
        stiffness, free = 632 * random.uniform(0.95, 1.05), random.uniform(444, 451)
        stiffening, bow = random.uniform(0, 0.04), random.uniform(50, 600)
        readings = {"force_n": bow}
        for name, load in loads.items():
            held = load * random.uniform(0.995, 1.005)
            sag = held / stiffness / (1 + stiffening * load / 67_920)
            readings[name] = free - sag + random.uniform(-0.1, 0.1)
        for side, sign in (("with", -1), ("against", 1)):
            slope = 300 * random.uniform(0.92, 1.08)
            for end, offset in (("near", 10), ("far", 30)):
                readings[f"{end}_{side}_bow_n"] = slope * offset + sign * bow
        assert cells("spring", **{name: round(one, 1) for name, one in readings.items()}) == {}


@pytest.mark.parametrize(
    ("near", "far", "field"),
    [
        (2000, -6000, "near_against_bow_n"),
        (-2000, 6000, "far_against_bow_n"),
        (9000, 3000, "far_against_bow_n"),
        (300, 6300, "near_against_bow_n"),
        (3000, 10_750, "far_against_bow_n"),
    ],
)
def test_lateral_forces_are_held_against_each_other(near, far, field):
    assert list(cells("spring", near_against_bow_n=near, far_against_bow_n=far)) == [field]


@pytest.mark.parametrize(
    ("method", "changes", "field"),
    [
        ("spring", {"force_n": "0.7"}, "force_n"),
        ("spring", {"upper_contact_mm": 500}, "upper_contact_mm"),
        ("spring", {"solid_height_mm": 195}, "solid_height_mm"),
        ("spring", {"max_envelope_mm": 250, "envelope_outer_mm": 205}, "envelope_outer_mm"),
        (
            "creep",
            {"readings": table("hours height_mm", (0, 300), (24, 299), (960, 298))},
            "readings.2.hours",
        ),
        ("creep", FROM_DRAWING["creep"] | {"reference_height_mm": 320}, "readings.0.height_mm"),
        ("residual_stress", {"shallow_mpa": 520, "deep_mpa": 700}, "deep_mpa"),
        ("after_fatigue", {"max_set_mm": 5}, "max_set_mm"),
        ("fatigue_regime", {"dynamic_factor": "0.025"}, "dynamic_factor"),
        ("fatigue_regime", {"stage": "large", "large_offset_mm": "5.4"}, "large_offset_mm"),
        ("fatigue_regime", {"stage": "small", "small_offset_cycles": 300}, "small_offset_cycles"),
    ],
)
def test_an_improbable_number_is_doubted_at_its_cell(method, changes, field):
    assert list(cells(method, **changes)) == [field]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"nominal_stiffness_n_per_mm": "63.2"}, "nominal_stiffness_n_per_mm"),
        ({"free_height_mm": 540}, "free_height_mm"),
        ({"greatest_load_n": 679_200}, "greatest_load_n"),
        ({"total_coils": 65}, "total_coils"),
        ({"min_height_mm": 30}, "min_height_mm"),
        ({"height_tolerance_mm": 30}, "height_tolerance_mm"),
        ({"tolerance_percent": 50}, "tolerance_percent"),
        ({"max_offset_mm": 6}, "max_offset_mm"),
        ({"min_contact_mm": 15}, "min_contact_mm"),
        ({"min_grain_size": 2}, "min_grain_size"),
        ({"max_core_difference_hrc": 6}, "max_core_difference_hrc"),
        ({"axial_cycles": 2000}, "axial_cycles"),
        ({"min_tensile_mpa": 140}, "min_tensile_mpa"),
        ({"chemistry": [{"name": "P", "maximum": "0.25"}]}, "chemistry.0.maximum"),
        (
            {"nominal_curve": table("load_n deflection_mm", (60_000, "9.5"))},
            "nominal_curve.0.deflection_mm",
        ),
    ],
)
def test_a_drawing_is_held_against_itself(changes, field):
    assert Drawing.read(DRAWING).doubts() == []
    assert Drawing.read(DRAWING | changes).doubts()[0].field == field


def test_a_campaign_does_not_repeat_the_drawings_doubts_for_each_spring():
    assert list(cells("spring", tolerance_percent=50)) == ["tolerance_percent"]
    assert run("spring", tolerance_percent=50, is_drawing_checked=True).doubts == []


def test_only_a_form_insists_on_the_choice_of_formula_2():
    short = DRAWING | {"active_coils": "4.9"}
    assert Drawing.read(short).few_coils_tolerance is None
    assert Drawing.read(short | {"tolerance_percent": 5}, asks=True).doubts() == []
    with pytest.raises(RefusedError, match="few_coils_tolerance"):
        Drawing.read(short, asks=True)
