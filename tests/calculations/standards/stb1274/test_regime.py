"""The stroke and preload, worked by hand from (В.1)–(В.7), and the mounting."""

import pytest

from tests.calculations.standards.gost32208.springs import warned
from tests.calculations.standards.stb1274.leaf_springs import leaves, refused_fields, run, unmet

SOLID = {"bump_stop": "solid", "bump_contact_mm": 140, "bump_height_mm": 60}


def outcome_of(result):
    passed = "deviation" if result.deviations else "allowed"
    return passed if result.verdict == "pass" else result.verdict


@pytest.mark.parametrize(
    ("amplitude", "reference", "outcome"),
    [(4500, 4500, "allowed"), (3000, 4500, "incomplete"), (4500, 3000, "deviation")],
)
def test_a_periodic_test_runs_at_the_amplitude_of_its_required_lives(amplitude, reference, outcome):
    given = {
        "stress_amplitude_dan_per_cm2": amplitude,
        "reference_amplitude_dan_per_cm2": reference,
    }
    assert outcome_of(run("regime", kind="few", **given)) == outcome


def test_a_symmetric_springs_regime():
    result = run("regime")
    assert (unmet(result), warned(result)) == ([], [])
    assert result.numbers == pytest.approx(
        {
            "effective_length_mm": 1350,
            "section_modulus_cm3": 7.5,
            "design_factor_cm2": 2 / 9,
            "stress_rate_dan_per_cm3": 450,
            "static_stress_dan_per_cm2": 4500,
            "stroke_mm": 400 / 3,
            "preload_deflection_mm": 100 / 3,
            "maximum_deflection_mm": 150,
            "sag_limit_mm": 10,
        }
    )


def test_an_asymmetric_spring_loses_half_the_clamp_from_each_end():
    numbers = run("regime", front_length_mm=675).numbers
    assert numbers["effective_front_mm"] == pytest.approx(600)
    assert numbers["effective_rear_mm"] == pytest.approx(750)
    # K = 135·7.5 / (60·75) = 0.225 cm².
    assert numbers["stroke_mm"] == pytest.approx(135)


def test_equal_ends_give_the_symmetric_stroke():
    assert run("regime", front_length_mm=750).numbers["stroke_mm"] == pytest.approx(400 / 3)


def test_each_leaf_adds_its_own_section_modulus():
    numbers = run("regime", leaves=leaves(12, 10, 8, width=90)).numbers
    assert numbers["section_modulus_cm3"] == pytest.approx(2.16 + 1.5 + 0.96)


@pytest.mark.parametrize(
    ("static_mm", "preload", "clauses"), [(67, 1 / 3, []), (66, 0, ["В.3.2.3"])]
)
def test_under_a_static_3000_the_cycle_pulsates_from_zero(static_mm, preload, clauses):
    result = run("regime", static_deflection_mm=static_mm)
    assert result.numbers["preload_deflection_mm"] == pytest.approx(preload)
    assert result.numbers["stroke_mm"] == pytest.approx(400 / 3)
    assert warned(result) == clauses


@pytest.mark.parametrize(
    ("kind", "amplitude", "static_mm", "agreement", "outcome"),
    [
        ("few", 4500, 100, "", "allowed"),
        ("few", 3000, 100, "", "allowed"),
        ("few", 4000, 100, "", "deviation"),
        ("few", 2999, 100, "", "incomplete"),
        ("multi", 4500, 100, "", "deviation"),
        # 134 mm is a static 6030 daN/cm², and 133 mm is 5985.
        ("multi", 2500, 134, "Letter 7", "allowed"),
        ("multi", 2500, 133, "Letter 7", "incomplete"),
        ("multi", 2500, 134, " ", "incomplete"),
        ("multi", 3500, 134, "Letter 7", "deviation"),
        ("few", 4000, 134, "Letter 7", "allowed"),
    ],
)
def test_a_low_amplitude_proves_nothing_unless_it_is_agreed(
    kind, amplitude, static_mm, agreement, outcome
):
    given = {"stress_amplitude_dan_per_cm2": amplitude, "static_deflection_mm": static_mm}
    result = run("regime", kind=kind, agreement=agreement, **given)
    assert outcome_of(result) == outcome
    assert result.numbers["stroke_mm"] == pytest.approx(20 * amplitude / 450)


@pytest.mark.parametrize(
    ("stop", "maximum", "sag"), [("solid", 160, 12), ("hollow", 180, 16), ("none", 150, 10)]
)
def test_the_sag_limit_is_a_fifth_of_the_way_to_the_bump_stop(stop, maximum, sag):
    numbers = run("regime", **SOLID | {"bump_stop": stop}).numbers
    assert (numbers["maximum_deflection_mm"], numbers["sag_limit_mm"]) == (maximum, sag)


def test_a_characteristic_short_of_the_maximum_draws_a_warning():
    assert warned(run("regime", peak_deflection_mm=150)) == []
    assert warned(run("regime", peak_deflection_mm="149.9")) == ["В.3.1.4"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"free_stiffness_dan_per_cm": "100.1"}, "clamped_stiffness_dan_per_cm"),
        ({"front_length_mm": 1500}, "front_length_mm"),
        ({"front_length_mm": 74}, "front_length_mm"),
        ({"front_length_mm": 1426}, "front_length_mm"),
        (
            {"front_length_mm": "1499.99999999999999999", "free_stiffness_dan_per_cm": 100},
            "front_length_mm",
        ),
        ({"leaves": leaves(*[1] * 6, width="7.5")}, "leaves"),
        ({"length_mm": 150}, "leaves"),
        ({"static_deflection_mm": 1000}, "static_deflection_mm"),
        ({"peak_deflection_mm": 99}, "peak_deflection_mm"),
        (SOLID | {"bump_height_mm": None}, "bump_height_mm"),
        (SOLID | {"bump_contact_mm": 80}, "bump_contact_mm"),
    ],
)
def test_an_impossible_spring_is_refused_at_its_field(changes, field):
    assert refused_fields("regime", **changes) == [field]


@pytest.mark.parametrize(
    ("field", "limit", "past", "clause"),
    [
        ("torque_dan_m", "31.5", "31.51", "В.3.1.3"),
        ("torque_dan_m", "28.5", "28.49", "В.3.1.3"),
        ("scragged", True, False, "В.3.1.1"),
        ("clamped_alike", True, False, "В.4.1.1"),
        ("air_cooled", True, False, "В.2.1.1"),
        ("free_to_tilt", True, False, "В.4.1.3"),
    ],
)
def test_a_wrong_mounting_is_a_deviation(field, limit, past, clause):
    assert unmet(run("mounting", **{field: limit})) == []
    assert [check.clause for check in run("mounting", **{field: past}).deviations] == [clause]
